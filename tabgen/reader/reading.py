"""Read the arguments, or the arguments and results, in a user's file."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import FileError, InputError, counted, quoted
from tabgen._common.files import base_name
from tabgen._common.progress import SILENT, Progress
from tabgen.engine.arguments import Argument, Unit, to_exact
from tabgen.engine.functions import Function
from tabgen.engine.notation import Numeral
from tabgen.engine.number_formats import FLOAT64, Format, is_beyond_doubles
from tabgen.reader.cells import completed
from tabgen.reader.columns import find_roles
from tabgen.reader.formats import open_sheet
from tabgen.reader.header import find_table
from tabgen.reader.line_counts import TITLE, LineCounts, remarks
from tabgen.reader.options import Options
from tabgen.reader.rows import RowReader
from tabgen.reader.sheet import Block, check_size


class ListedPoints(NamedTuple):
    points: list[Fraction]
    unit: Unit
    # A sentence on how the file was understood.
    summary: str


class ResultsInFile(NamedTuple):
    # [argument or part, row]: numerals if exact, and else doubles that round as those would.
    numbers: NDArray[Any]
    unit: Unit
    source: str
    summary: str
    # The first results as they were written.
    printed: list[Numeral]
    # Of all the file's columns, if it has a header.
    names: list[str]
    result_names: list[str]
    line_counts: LineCounts
    # By row, the results as written, where one is finite and too large for a double.
    beyond_doubles: dict[int, list[Numeral]]


class _File:
    def __init__(
        self, given: str, options: Options, function: Function | None, exact: bool
    ) -> None:
        named = [
            *(options.x_column.split(",") if options.x_column else ()),
            *options.result_columns,
        ]
        self.table = table = find_table(open_sheet(given, options), named)
        self.source, self.line_counts = table.sheet.source, table.sheet.line_counts
        self.roles = find_roles(table, options, function, exact)
        self.reader = RowReader(table, self.roles, options, function)
        for column in range(table.width):
            if column not in self.roles.arguments + self.roles.results:
                name = table.name(column)
                self.line_counts.unread.append(
                    f"column {quoted(name)}" if name else table.title(column)
                )

    def blocks(self, progress: Progress) -> Iterator[Block]:
        progress.start("reading")
        for block in self.table.blocks():
            check_size(self.source, self.line_counts.rows)
            self.reader.refuse_totals(block)
            yield block
            progress.advance(block.size)

    def summary(self) -> str:
        columns = {"argument": self.roles.arguments, "result": self.roles.results}
        places = (
            f"{role} in {' and '.join(map(self.table.title, found))}"
            for role, found in columns.items()
            if found
        )
        parts = [", ".join(places)]
        if titles := self.line_counts.left_out[TITLE]:
            parts.append(f"{titles} line(s) of title skipped")
        if self.table.header and len(self.table.header.cells) < self.table.width:
            parts.append("row names skipped")
        return "; ".join([*parts, *self.reader.remarks])


def read_points(
    given: str, functions: Sequence[Function], options: Options, progress: Progress = SILENT
) -> ListedPoints:
    """Read the exact arguments, which must all be in the functions' domain."""
    file = _File(given, options, None, exact=True)
    unit = file.roles.unit
    points: list[Fraction] = []

    for line in (line for block in file.blocks(progress) for line in block.lines()):
        [numeral] = file.reader.read(line)
        try:
            points.append(to_exact(numeral))
            for function in functions:
                function.check_domain(Argument(points[-1], unit))
        except InputError as error:
            raise FileError(f"{file.table.sheet.place(line)}: {error}") from None

    passed_over = remarks(file.line_counts.left_out, file.line_counts.unread)
    return ListedPoints(points, unit, "; ".join([file.summary(), *passed_over]))


def read_results(
    given: str,
    function: Function,
    options: Options,
    form: Format = FLOAT64,
    progress: Progress = SILENT,
) -> ResultsInFile:
    options = options._replace(precision=form.name)
    file = _File(given, options, function, exact=not form.fits_a_double)

    pieces, beyond_doubles = [], {}
    for block in file.blocks(progress):
        piece = completed(file.reader.plain_doubles(block), block, form, file.reader.read)
        pieces.append(piece)
        if form.fits_a_double and (is_infinite := np.isinf(piece).any(axis=0)).any():
            rows = file.line_counts.rows - block.size + np.flatnonzero(is_infinite)
            for row, line in zip(rows.tolist(), block.where(is_infinite).lines(), strict=True):
                if any(map(is_beyond_doubles, result := file.reader.result(line))):
                    beyond_doubles[row] = result

    return ResultsInFile(
        np.concatenate(pieces, axis=1),
        file.roles.unit,
        file.source,
        file.summary(),
        [part for line in file.table.sample for part in file.reader.result(line)],
        file.table.names,
        list(map(file.table.title, file.roles.results)),
        file.line_counts,
        beyond_doubles,
    )


def read_two_files(
    arguments_file: str,
    results_file: str,
    function: Function,
    options: Options,
    form: Format,
    progress: Progress,
) -> ResultsInFile:
    """Read results whose arguments are in another file, row for row."""
    of_arguments = options._replace(holds="arguments")
    of_results = options._replace(holds="results", x_column=None)
    x = read_results(arguments_file, function, of_arguments, form, progress)
    results = read_results(results_file, function, of_results, form, progress)
    if x.line_counts.rows != results.line_counts.rows:
        raise FileError(
            f"{x.source} has {counted(x.line_counts.rows, 'argument')}, and {results.source} has "
            f"{counted(results.line_counts.rows, 'result')}"
        )
    return results._replace(
        numbers=np.concatenate([x.numbers, results.numbers]),
        unit=x.unit,
        summary=f"{results.summary}; {base_name(x.source)} has the {x.summary}",
    )
