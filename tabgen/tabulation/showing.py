"""A table, or the catalogue, as lines of text."""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from tabgen._errors import FileError, InputError, quoted
from tabgen._text_table import aligned, column_widths
from tabgen.engine.arguments import Argument, check_digits, to_exact
from tabgen.engine.cells import round_points
from tabgen.engine.functions import Function, find_functions
from tabgen.engine.rounding import decimal_context, scientific
from tabgen.tabulation import catalogue
from tabgen.tabulation.exact_text import exact_text, read_exact
from tabgen.tabulation.layout import Layout
from tabgen.tabulation.reading import Batch, StoredTable, locate, open_table

Bounds = tuple[Fraction | None, Fraction | None]
_VALUE = re.compile(r"-?(\d)\.?(\d*)e[+-]\d{2,4}", re.A)


def catalogue_lines() -> Iterator[str]:
    rows = [["name", "arguments", "functions", "rows", "digits"]]
    for name in catalogue.NAMES:
        layout, count, segments, _ = open_table(locate(name)[0]).description
        span = "hard doubles"
        if segments:
            last = segments[-1].start + (segments[-1].rows - 1) * segments[-1].step
            span = f"{layout.argument} = {exact_text(segments[0].start)} to {exact_text(last)}"
        names = " ".join(function.name for function in layout.functions)
        rows.append([name, span, names, str(count), str(layout.digits)])
    return aligned(rows, left=3)


def table_lines(name: str, span: str | None, names: str | None, digits: int) -> Iterator[str]:
    tables = [open_table(path) for path in locate(name)]
    layout = tables[0].description.layout
    functions = layout.functions if names is None else find_functions(names, layout.functions)
    digits = min(check_digits(digits), layout.digits)
    bounds = _parse_bounds(span)
    header = [layout.argument, *(part for function in functions for part in function.parts)]
    widths: list[int] = []
    for table in tables:
        for batch in _whole_batches(table):
            try:
                rows = list(_rows(layout, batch, bounds, functions, digits))
            except (InputError, ValueError) as error:
                raise FileError(f"{table.path} has a damaged cell: {error}") from None
            if rows and not widths:
                rows.insert(0, header)
                widths = column_widths(rows)
            yield from aligned(rows, 1, widths)
    if not widths:
        raise InputError(f"{name} has no rows in {span}")


def _whole_batches(table: StoredTable) -> Iterator[Batch]:
    rows = 0
    for batch in table.batches(10_000):
        rows += batch.rows
        yield batch
    table.check_rows(rows)


def _parse_bounds(span: str | None) -> Bounds:
    fields = (span or ":").split(":")
    if len(fields) > 2:
        raise InputError(f"{quoted(span)} is not a span FROM:TO such as 0.4:0.6")
    low, high = (to_exact(field) if field.strip() else None for field in (fields[0], fields[-1]))
    if low is not None and high is not None and high < low:
        raise InputError(f"the span {quoted(span)} is reversed")
    return low, high


def _rows(
    layout: Layout, batch: Batch, bounds: Bounds, functions: tuple[Function, ...], digits: int
) -> Iterator[list[str]]:
    low, high = bounds
    by_offset = layout.has_period and all(0 <= (end or 0) <= 1 for end in bounds)
    exact = "x_hex" if layout.is_vectors else layout.ratio_name if layout.has_ratio else None
    for row, text in enumerate(batch.texts[exact or layout.argument]):
        value = read_exact(text or "")
        place = value - int(batch.texts["n"][row] or "") if by_offset else value
        if (low is None or low <= place) and (high is None or place <= high):
            cells = [repr(float(value)) if layout.is_vectors else text or ""]
            for function in functions:
                texts = [batch.texts[part][row] for part in function.parts]
                cells += _shortened(function, Argument(value, layout.unit), texts, digits)
            yield cells


def _shortened(
    function: Function, argument: Argument, texts: list[str | None], digits: int
) -> list[str]:
    if function.is_infinite_at(argument):
        return ["pole"] * len(texts)
    for text in texts:
        if not (match := _VALUE.fullmatch(text or "")):
            raise ValueError(f"{function.name} is {quoted(text or '')}")
        if (match[1] + match[2])[digits:].rstrip("0") == "5":
            # The stored digits are a tie, and do not say on which side the true value lies.
            exact = round_points([function], [argument.value], argument.unit, digits)
            return [cells.texts[0] or "pole" for cells in exact]
    return [scientific(decimal_context(digits).plus(Decimal(t or "")), digits) for t in texts]
