"""Read the arguments, or the arguments and results, in a user's file."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._errors import FileError, InputError, counted, quoted
from tabgen._files import base_name
from tabgen._progress import SILENT, Progress
from tabgen.engine.arguments import Argument, Unit, to_exact
from tabgen.engine.functions import Function
from tabgen.engine.notation import Numeral
from tabgen.engine.number_formats import FLOAT64, Format, is_beyond_doubles
from tabgen.reader.account import COMMENT, HEADER, TITLE, LineAccount, remarks
from tabgen.reader.columns import find_roles
from tabgen.reader.formats import open_sheet
from tabgen.reader.header import find_heading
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
    account: LineAccount
    # By row, the results as written, where one is finite and too large for a double.
    beyond_doubles: dict[int, list[Numeral]]


class _File:
    def __init__(
        self, given: str, options: Options, function: Function | None, exact: bool
    ) -> None:
        self.sheet = open_sheet(given, options)
        self._holds = options.holds
        self.heading = find_heading(self.sheet, options, function)
        self.roles = find_roles(self.heading, options, function, exact)
        self.reader = RowReader(self.heading, self.roles, options, function)
        self.account = self.sheet.account
        self._account_for_the_head()

    def _account_for_the_head(self) -> None:
        """Record the first lines that are not rows, and the columns that are not read."""
        heading = self.heading
        rows, header = {line.number for line in heading.rows}, heading.line
        for line in (line for line in self.sheet.head if line.number not in rows):
            if header and line.cells == header.cells:
                self.account.leave_out(HEADER)
            elif line.is_comment:
                self.account.leave_out(COMMENT)
            elif line.number < heading.rows[0].number:
                self.account.leave_out(TITLE)

        used = {self.roles.argument, self.roles.imaginary, *self.roles.results}
        for column in range(max(len(heading.names), heading.usual_width)):
            if column not in used:
                name = heading.title(column)
                is_named = any(heading.names[column : column + 1])
                self.account.unread.append(f"column {quoted(name)}" if is_named else name)

    def blocks(self) -> Iterator[Block]:
        """Yield the blocks.

        The caller counts the rows that it takes from each, which must then add up.
        """
        for block in chain([Block(self.heading.rows.copy)], self.sheet.rest):
            yield block
            check_size(self.sheet.source, self.account.rows)
        self.reader.finish()
        self.account.check(self.sheet.source)

    def summary(self) -> str:
        heading, roles = self.heading, self.roles
        arguments = [column for column in (roles.argument, roles.imaginary) if column is not None]
        columns = {
            "argument": [] if self._holds == "results" else arguments,
            "result": roles.results,
        }
        places = (
            f"{role} in {' and '.join(map(heading.title, found))}"
            for role, found in columns.items()
            if found
        )
        parts = [", ".join(places)]
        if heading.title_lines:
            parts.append(f"{heading.title_lines} line(s) of title skipped")
        if heading.has_row_names:
            parts.append("row names skipped")
        return "; ".join([*parts, *self.reader.remarks])


def read_points(
    given: str, functions: Sequence[Function], options: Options, progress: Progress = SILENT
) -> ListedPoints:
    """Read the exact arguments, which must all be in the functions' domain."""
    file = _File(given, options, None, exact=True)
    unit = file.roles.unit
    points: list[Fraction] = []

    progress.start("reading")
    for block in file.blocks():
        before = len(points)
        for line, [numeral] in file.reader.rows(block.lines()):
            try:
                points.append(to_exact(numeral))
                for function in functions:
                    function.check_domain(Argument(points[-1], unit))
            except InputError as error:
                raise FileError(f"{file.sheet.place(line)}: {error}") from None
        file.account.rows = len(points)
        progress.advance(len(points) - before)

    passed_over = remarks(file.account.left_out, file.account.unread)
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

    progress.start("reading")
    arguments = 0 if options.holds == "results" else 1 + function.takes_complex
    results = 0 if options.holds == "arguments" else len(function.parts)
    pieces = []
    printed: list[Numeral] = []
    beyond_doubles = {}
    for block in file.blocks():
        piece = file.reader.plain_doubles(block) if form.fits_a_double else None
        if piece is None or form.is_tie(piece).any() or np.isinf(piece).any():
            rows = [row for _, row in file.reader.rows(block.lines())]
            printed = printed or [part for row in rows for part in row[arguments:]]
            piece = _as_array(rows, form).reshape(-1, arguments + results).T
            infinite = np.isinf(piece[arguments:]).any(axis=0) if form.fits_a_double else False
            for row in np.flatnonzero(infinite).tolist():
                if any(map(is_beyond_doubles, rows[row][arguments:])):
                    beyond_doubles[file.account.rows + row] = rows[row][arguments:]
        pieces.append(piece)
        file.account.rows += piece.shape[1]
        progress.advance(piece.shape[1])

    numbers = np.concatenate(pieces, axis=1)
    result_names = list(map(file.heading.title, file.roles.results))
    return ResultsInFile(
        numbers,
        file.roles.unit,
        file.sheet.source,
        file.summary(),
        printed,
        file.heading.names,
        result_names,
        file.account,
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
    if x.account.rows != results.account.rows:
        raise FileError(
            f"{x.source} has {counted(x.account.rows, 'argument')}, and {results.source} has "
            f"{counted(results.account.rows, 'result')}"
        )
    return results._replace(
        numbers=np.concatenate([x.numbers, results.numbers]),
        unit=x.unit,
        summary=f"{results.summary}; {base_name(x.source)} has the {x.summary}",
    )


def _as_array(rows: list[list[Numeral]], form: Format) -> NDArray[Any]:
    if not form.fits_a_double:
        return np.array(rows, object)
    return np.array([form.double_for(number) for row in rows for number in row])
