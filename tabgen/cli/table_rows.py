"""A table, or the catalogue, as rows of text."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from tabgen._errors import FileError, InputError
from tabgen._progress import Progress
from tabgen._ranges import is_range, parse_ends
from tabgen.engine.arguments import Argument, check_digits, to_exact
from tabgen.engine.functions import Function, find_functions, names_of
from tabgen.engine.notation import scientific_decimal
from tabgen.engine.pointwise import round_points
from tabgen.engine.rounding import decimal_context
from tabgen.tabulation.catalogue.names import NAMES, locate
from tabgen.tabulation.exact_text import exact_text
from tabgen.tabulation.read.cell_check import RESAVED_DIGITS, argument_of, sound_batches
from tabgen.tabulation.read.opening import Batch, StoredTable, open_table

Bounds = tuple[Fraction | None, Fraction | None]


def catalogue_rows() -> Iterator[list[str]]:
    yield ["name", "arguments", "functions", "rows", "digits"]
    for name in NAMES:
        layout, count, segments, *_ = open_table(locate(name)[0]).description
        span = "hard doubles"
        if segments:
            last = segments[-1].start + (segments[-1].rows - 1) * segments[-1].step
            span = f"{layout.argument} = {exact_text(segments[0].start)} to {exact_text(last)}"
        yield [name, span, " ".join(names_of(layout.functions)), str(count), str(layout.digits)]


def table_rows(
    name: str, span: str | None, names: str | None, digits: int, progress: Progress
) -> tuple[list[str], Iterator[list[list[str]]]]:
    """The header, and the rows in batches."""
    tables = [open_table(path) for path in locate(name)]
    layout = tables[0].description.layout
    functions = layout.functions if names is None else find_functions(names, layout.functions)
    digits = min(check_digits(digits), RESAVED_DIGITS if tables[0].is_resaved else layout.digits)
    bounds = _parse_bounds(span)

    def batches() -> Iterator[list[list[str]]]:
        passed_over = 0
        for table in tables:
            for batch in sound_batches(table, 5000):
                try:
                    rows = list(_rows(table, batch, bounds, functions, digits))
                except InputError as error:
                    raise FileError(f"{table.path} has a damaged cell: {error}") from None
                # The bar shows only while rows are passed over, and so never among them.
                if rows:
                    progress.hide()
                else:
                    if not passed_over:
                        progress.start(table.path.name)
                    passed_over += batch.rows
                    progress.advance(batch.rows)
                yield rows

    return [layout.argument, *(part for each in functions for part in each.parts)], batches()


def _parse_bounds(span: str | None) -> Bounds:
    if span is None:
        return None, None
    if span.strip() and not is_range(span):
        return to_exact(span), to_exact(span)
    return parse_ends(span.strip() or ":", to_exact, "FROM:TO such as 0.4:0.6")


def _rows(
    table: StoredTable, batch: Batch, bounds: Bounds, functions: tuple[Function, ...], digits: int
) -> Iterator[list[str]]:
    layout, (low, high) = table.description.layout, bounds
    by_offset = layout.has_period and all(0 <= (end or 0) <= 1 for end in bounds)
    for row in range(batch.rows):
        value = argument_of(layout, batch, row)
        place = value - Fraction(batch.texts["n"][row] or 0) if by_offset else value
        if (low is None or low <= place) and (high is None or place <= high):
            written = batch.texts[layout.argument][row] if layout.has_ratio else None
            cells = [repr(float(value)) if layout.is_vectors else written or exact_text(value)]
            for function in functions:
                texts = [batch.texts[part][row] for part in function.parts]
                cells += _shortened(function, Argument(value, layout.unit), texts, digits)
            yield cells


def _shortened(
    function: Function, argument: Argument, texts: list[str | None], digits: int
) -> Iterator[str]:
    for part, text in enumerate(texts):
        if text is None:
            yield "pole"
            continue
        number = Decimal(text)
        figures = number.as_tuple().digits
        # A spreadsheet may have left fewer digits, and none is made up.
        kept = min(digits, len(figures)) if number else digits

        if figures[kept : kept + 1] == (5,) and not any(figures[kept + 1 :]):
            # The stored digits are a tie, and do not say on which side the true value lies.
            function.check_domain(argument)
            exact = round_points([function], [argument.value], argument.unit, kept)
            yield exact[part].texts[0] or "pole"
        else:
            yield scientific_decimal(decimal_context(kept).plus(number), kept)
