"""Round a table's stored digits again, to fewer digits or to a double, as the true value rounds.

The stored digits nearly always decide the result. Where they lie on a tie, the value is computed.
"""

from decimal import Decimal
from fractions import Fraction

from tabgen._common.errors import FileError, InputError, quoted
from tabgen.engine.adaptive import settle_at
from tabgen.engine.arguments import Argument
from tabgen.engine.functions import L_ITSELF
from tabgen.engine.intervals import Interval
from tabgen.engine.notation import scientific_decimal
from tabgen.engine.rounding import bits_for, decimal_context, round_decimal, round_double
from tabgen.tabulation.layout import WITHOUT_DIGITS
from tabgen.tabulation.read.opening import StoredTable


def shortened(table: StoredTable, argument: Fraction, column: str, text: str, digits: int) -> str:
    """Round the true value of the cell `text` to at most this many digits."""
    if table.layout.is_vectors and text in WITHOUT_DIGITS:
        return text
    number = Decimal(text)
    figures = number.as_tuple().digits
    # A spreadsheet may have left fewer digits, and none is made up.
    kept = min(digits, len(figures)) if number else digits
    is_tie = figures[kept : kept + 1] == (5,) and not any(figures[kept + 1 :])
    if is_tie:
        return _computed(table, argument, column, text, kept)[0]
    return scientific_decimal(decimal_context(kept).plus(number), kept)


def decides_its_double(text: str) -> bool:
    """Say whether every number that rounds to these digits has the same nearest double."""
    if text in WITHOUT_DIGITS:
        return True
    mantissa, exponent = text.split("e")
    integer_part, _, places = mantissa.partition(".")
    tenths, power = 10 * int(integer_part + places), int(exponent) - len(places) - 1
    return not tenths or float(f"{tenths - 5}e{power}") == float(f"{tenths + 5}e{power}")


def nearest_double(table: StoredTable, argument: Fraction, column: str, text: str) -> float:
    """Give the double nearest to the true value of the cell `text`, as tabgen wrote it."""
    if decides_its_double(text):
        return float(text)
    return _computed(table, argument, column, text, 1)[1]


def _computed(
    table: StoredTable, argument: Fraction, column: str, text: str, digits: int
) -> tuple[str, float]:
    """Compute a cell's digits and double. A stored cell that is wrong is never silently mended."""
    layout = table.layout
    function = next(each for each in (*layout.functions, L_ITSELF) if column in each.parts)
    point = Argument(argument, layout.unit)
    try:
        function.check_domain(point)
    except InputError as error:
        raise FileError(f"{table.path} has a damaged cell: {error}") from None

    def settle(interval: Interval) -> tuple[Decimal, str, float] | None:
        stored, shorter = round_decimal(interval, layout.digits), round_decimal(interval, digits)
        if stored is None or shorter is None or (double := round_double(interval)) is None:
            return None
        return stored, scientific_decimal(shorter, digits), double

    if parts := settle_at([function], point, bits_for(layout.digits), settle)[0]:
        stored, shorter, double = parts[function.parts.index(column)]
        if table.is_resaved or stored == Decimal(text):
            return shorter, double
    raise FileError(
        f"{table.path}, column {column}: {quoted(text)} is not the value of its row; "
        "tabgen verify names every wrong cell"
    )
