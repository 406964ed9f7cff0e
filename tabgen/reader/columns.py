"""Which of a sheet's columns hold the argument and the result, and in what unit.

If there is a header, its names choose the columns, so that a broken result cannot change which
column is judged. What the cells hold may make tabgen refuse a file, but never picks another column.
"""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from tabgen._errors import FileError, quoted
from tabgen.engine.arguments import RADIANS, Unit
from tabgen.engine.functions import Function
from tabgen.reader import names
from tabgen.reader.damage import is_no_value
from tabgen.reader.header import Heading
from tabgen.reader.numerals import as_real, two_parts
from tabgen.reader.options import Hints, Options

COMPLEX_ARGUMENTS = (
    "an argument has an imaginary part: `tabgen check` then needs --complex, and tables are real"
)
_TIMING = re.compile(r"[\d.]+ ?[mµun]?s")
_GOOD_NEWS = re.compile(r"ok|pass(?:ed)?|true|yes|[\W_]+", re.I)


class Roles(NamedTuple):
    # In a file of results alone, this is their first column.
    argument: int
    results: list[int]
    unit: Unit
    # The imaginary part of the argument, if that has a column.
    imaginary: int | None
    # For each column that is read from its digits, the column of doubles that they must agree with.
    doubles: dict[int, int]


def find_roles(heading: Heading, options: Options, function: Function | None, exact: bool) -> Roles:
    """Give each column its role. No results are sought without a function.

    `exact` prefers a column of all the digits to the doubles beside it.
    """
    if function and options.holds == "results":
        results = _results_alone(heading, options, function)
        return Roles(results[0], results, RADIANS, None, {})

    takes_complex = bool(function and function.takes_complex)
    if options.holds == "arguments":
        function = None
    if not takes_complex:
        _refuse_rows_as_columns(heading, options)
    argument, imaginary = _stated_argument(heading, options, function, takes_complex)
    if not takes_complex:
        _refuse_complex(heading, argument)

    results = [_given(heading, name) for name in options.result_columns] if function else []
    if function and not results:
        results = _named_results(heading, function, options.hints)
    if imaginary is None:
        imaginary = _imaginary_argument(heading, argument, results)

    free = [i for i in _possible_columns(heading) if i not in (argument, imaginary, *results)]
    needs_results = function is not None and not results
    if argument is None:
        candidates = _without_labels(heading, free, needed=2 if needs_results else 1)
        is_alone = not needs_results and not takes_complex
        if not candidates or (is_alone and _without_auxiliaries(heading, candidates[1:], function)):
            raise _undecided(heading, candidates, "the argument", "--x-column")
        argument = candidates[0]
        free.remove(argument)

    if takes_complex and imaginary is None and not heading.holds_pairs([argument]):
        if heading.names or argument + 1 not in free:
            raise FileError(
                f"{heading.sheet.source}: complex arguments need the columns x_re and x_im, or "
                "cells such as 4+2j; name two other columns with --x-column A,B"
            )
        imaginary = argument + 1
        free.remove(imaginary)

    if function:
        if needs_results:
            results = _remaining_results(heading, free, argument, function)
        elif not options.result_columns:
            _refuse_rivals(heading, results, free, argument, function)
        _check_results(heading, results, [argument, imaginary], function)

    unit = options.unit or (RADIANS if takes_complex else _unit(heading, argument))
    roles = Roles(argument, results, unit, imaginary, {})
    return _preferring_digits(heading, roles, options) if exact else roles


def _stated_argument(
    heading: Heading, options: Options, function: Function | None, takes_complex: bool
) -> tuple[int | None, int | None]:
    """Find the argument's column by an option or its name, and a second that an option gives."""
    if options.x_column is None:
        # A pandas Series has the arguments in its index, which has no name.
        is_series = function and heading.names[:1] == [""] and len(heading.names) == 2
        return 0 if is_series else _named_argument(heading, options.unit), None
    if options.x_column.count(",") != 1 or options.x_column in heading.names:
        return _given(heading, options.x_column), None

    real, imaginary = (_given(heading, name) for name in options.x_column.split(","))
    if not takes_complex or real == imaginary:
        raise FileError("--x-column A,B names the two parts of an argument, and needs --complex")
    return real, imaginary


def _results_alone(heading: Heading, options: Options, function: Function) -> list[int]:
    """Find the results in a file whose arguments are in another."""
    results = [_given(heading, name) for name in options.result_columns]
    if not results:
        results = _named_results(heading, function, options.hints)
        free = [column for column in _possible_columns(heading) if column not in results]
        if results:
            _refuse_rivals(heading, results, free, 0, function)
        elif len(free) > len(function.parts):
            raise _undecided(heading, free, function.name, "--result-column")
        else:
            results = _remaining_results(heading, free, 0, function)
    _check_results(heading, results, [], function)
    return results


def _preferring_digits(heading: Heading, roles: Roles, options: Options) -> Roles:
    """Replace each column of doubles by its column of digits, unless the user has named it."""
    chosen = [roles.argument, *([] if options.result_columns else roles.results)]
    digits = {column: _with_digits(heading, column, options.hints) for column in chosen}
    return roles._replace(
        argument=digits[roles.argument],
        results=[digits.get(column, column) for column in roles.results],
        doubles={text: double for double, text in digits.items() if text != double},
    )


def _refuse_complex(heading: Heading, argument: int | None) -> None:
    """Refuse a file whose first rows have complex arguments, before its results can confuse."""
    if (column := _imaginary_argument(heading, argument, [])) is not None:
        imaginary_parts = heading.cells(column)
    else:
        imaginary_parts = [pair[1] for pair in map(two_parts, heading.cells(argument or 0)) if pair]
    if any(map(as_real, imaginary_parts)):
        raise FileError(f"{heading.sheet.source}: {COMPLEX_ARGUMENTS}")


def _refuse_rows_as_columns(heading: Heading, options: Options) -> None:
    """Refuse a file of two or three long lines, such as all the x and then all the results."""
    has_few_long_lines = len(heading.rows) <= 3 < heading.usual_width
    if heading.names or options.result_columns or not has_few_long_lines:
        return
    first = [as_real(cell) for cell in heading.rows[0].cells]
    x = [float(number) for number in first if number is not None]
    if len(x) > 3 and (options.x_column is None or x == sorted(x) or len(x) > 10):
        raise FileError(
            f"{heading.sheet.source} seems to lie in rows, one for each quantity: transpose it, as "
            "np.column_stack does, or give it a header if it does not"
        )


def _possible_columns(heading: Heading) -> list[int]:
    """List the columns that may be meant to hold numbers, whether or not they do."""
    if heading.names and not heading.is_doubtful:
        width = max(len(heading.names), heading.numeric_columns[-1] + 1)
        return [i for i in range(width) if i not in heading.named(names.ROW_LABEL_KEYS)]
    # Without a header, only its cells can show that a column is one of labels.
    later = range(heading.numeric_columns[0], heading.usual_width)
    found = {*heading.numeric_columns, *(i for i in later if not _holds_labels(heading, i))}
    return sorted(found - set(heading.named(names.ROW_LABEL_KEYS)))


def _holds_labels(heading: Heading, column: int) -> bool:
    """Say whether a column holds labels, and so cannot be a column of results.

    Its cells must be several different words without digits, or else known harmless ones such as
    "ok", a unit or a time. One other word in every row may be what a failed program printed.
    """
    cells = set(map(str, heading.cells(column)))

    def is_harmless(cell: str) -> bool:
        is_word = names.is_known(cell) or names.is_unit(cell)
        return is_word or bool(_GOOD_NEWS.fullmatch(cell) or _TIMING.fullmatch(cell))

    if not cells or any(map(is_no_value, cells)):
        return False
    are_words = not any(char.isdigit() for cell in cells for char in cell)
    return all(map(is_harmless, cells)) or (are_words and len(cells) > 1)


def _without_labels(heading: Heading, columns: list[int], needed: int) -> list[int]:
    """Leave out the columns that are named as labels, unless too few would remain."""
    if heading.is_doubtful:
        return columns
    kept = [column for column in columns if not _is_label(heading, column, columns[0] + 1)]
    return kept if len(kept) >= needed else columns


def _is_label(heading: Heading, column: int, argument: int) -> bool:
    """Say whether a column is named as a label.

    The name `test` has two senses. In `test,x,Si` it labels the case, and in `x,Si,test` it holds
    the results under test. So it is a label only to the left of the argument.
    """
    name = _entry(heading.names, column)
    is_test = names.key_of(name) == "test" and column < argument
    return bool(name) and (names.is_label(name) or is_test)


def _without_auxiliaries(
    heading: Heading, columns: list[int], function: Function | None
) -> list[int]:
    return [i for i in columns if not names.is_auxiliary(heading.title(i), function)]


def _imaginary_argument(heading: Heading, argument: int | None, results: list[int]) -> int | None:
    """Find the column `x_im`, or the `y` of x + jy beside a result in two parts."""
    for column, name in enumerate(heading.names):
        is_y = names.key_of(name) == "y" and len(results) == 2 and column - 1 == argument
        if column not in results and (is_y or names.is_argument_part(name, *names.IMAGINARY)):
            return column
    return None


def _given(heading: Heading, given: str) -> int:
    """Find the column that an option names, by its header or by its number from 1."""
    given, source = given.strip(), heading.sheet.source
    for spelling in (str, str.lower):
        matches = [i for i, name in enumerate(heading.names) if spelling(name) == spelling(given)]
        if len(matches) > 1:
            raise FileError(f"{source} has {quoted(given)} twice: give the column's number")
        if matches:
            return matches[0]
    width = max(len(heading.names), heading.usual_width)
    if re.fullmatch(r"\d{1,6}", given, re.A) and 1 <= int(given) <= width:
        return int(given) - 1
    has = quoted(", ".join(heading.names)) if heading.names else f"{width} and no header"
    raise FileError(f"{source} has no column {quoted(given)}; it has {has}")


def _named_argument(heading: Heading, unit: Unit | None) -> int | None:
    """Find the column whose name is most usual for an argument. A name in the given unit wins."""

    def preference(column: int) -> tuple[bool, int]:
        name, usual = heading.names[column], names.ARGUMENT_KEYS
        is_in_another_unit = unit not in (None, names.unit_of(name))
        key = names.key_of(name)
        return is_in_another_unit, usual.index(key) if key in usual else len(usual)

    found = [column for column, name in enumerate(heading.names) if names.is_argument(name)]
    best = [column for column in found if preference(column) == min(map(preference, found))]
    if len(best) > 1:
        raise _undecided(heading, best, "the argument", "--x-column")
    return best[0] if best else None


def _entry(line: Sequence[str], column: int) -> str:
    """Give a column's cell in a line of the header, which may be too short to have one."""
    return line[column] if column < len(line) else ""


def _unit(heading: Heading, column: int) -> Unit:
    """Read the argument's unit from its name, a row of units, or the line above the numbers."""
    name = _entry(heading.names, column)
    stated = _entry(heading.units, column) or heading.sheet.unit_text
    label = f"{name or 'x'} ({stated.strip('()[]')})" if stated else name
    unit, line, cause = names.unit_of(label), heading.line, "names a unit other than radians or l/λ"
    if not label and (line := heading.line_above):
        # A header of more words than columns, such as `length in wavelengths`, passes for a title.
        label, cause = " ".join(line.cells), "may name the arguments' unit"
        unit = "other" if names.mentions_unit(label) else RADIANS
    if unit == "other":
        raise FileError(
            f"{heading.sheet.place(line) if line else heading.sheet.source}: {quoted(label)} "
            f"{cause}; give --unit radians or --unit l-over-lambda, or convert them to one of those"
        )
    return unit


def _named_results(heading: Heading, function: Function, hints: Hints) -> list[int]:
    """Find the column that is named as the result, or the two that are named as its parts."""
    value = heading.named(names.value_keys(function))
    real = heading.named(names.part_keys(function, *names.REAL))
    imag = heading.named(names.part_keys(function, *names.IMAGINARY))
    if not function.is_complex and (value or not real or not imag):
        # A real function comes in parts only from a routine for complex arguments.
        real, imag = [], []
    found = value + real + imag

    if hints.mark and heading.named([names.key_of(hints.mark)]):
        # In a file of our own vectors, any column that the user has added may be the result.
        added = (i for i, name in enumerate(heading.names) if name not in hints.own)
        found += [i for i in added if i not in found and not names.is_label(heading.names[i])]

    is_one_column = len(found) == len(value) == 1
    is_two_parts = len(found) == 2 and len(real) == len(imag) == 1
    if not found or is_one_column or is_two_parts:
        return found
    raise _undecided(heading, found, "the result", "--result-column")


def _imaginary_columns(heading: Heading, function: Function) -> list[int]:
    return heading.named(names.part_keys(function, *names.IMAGINARY))


def _refuse_rivals(
    heading: Heading, results: list[int], free: list[int], argument: int, function: Function
) -> None:
    """Refuse a second column that may be the one to judge, as the first may be its reference."""
    # A column that is named just `Si` may well hold the true values.
    is_bare = all(names.function_named(heading.title(column)) for column in results)

    def is_rival(column: int) -> bool:
        name = heading.title(column)
        if column >= len(heading.names):
            return False
        if _is_label(heading, column, argument) or names.is_something_else(name, function):
            return names.is_vague(name) and _are_nearly_equal(heading, column, results[0])
        return is_bare or names.may_be_result(name, function)

    if rivals := list(filter(is_rival, free)):
        raise _undecided(heading, [*results, *rivals], "the result", "--result-column")


def _are_nearly_equal(heading: Heading, column: int, result: int) -> bool:
    """Say whether most cells of a column are within 10 % of the results.

    An integer never counts as close, so that a column of counts is not taken for results.
    """
    close = 0
    for cells in (row.cells for row in heading.rows if len(row.cells) > max(column, result)):
        a, b = (as_real((two_parts(cells[i]) or [cells[i]])[0]) for i in (column, result))
        close += bool(a and b and float(a) % 1 and math.isclose(a, b, rel_tol=0.1))
    return 2 * close >= len(heading.rows)


def _remaining_results(
    heading: Heading, free: list[int], argument: int, function: Function
) -> list[int]:
    """Take the columns that are left, where no name says which the results are."""
    if not heading.is_doubtful:
        unlabelled = [column for column in free if not _is_label(heading, column, argument)]
        free = _without_auxiliaries(heading, unlabelled, function) or unlabelled or free
    for column in free:
        if (other := names.function_named(heading.title(column))) and other.name != function.name:
            raise FileError(
                f"{heading.sheet.source} has a column for {other.name} and none for "
                f"{function.name}: check --function, or give --result-column"
            )
    needed = 2 if function.is_complex and not heading.holds_pairs(free[:1]) else 1
    if len(free) > needed or (
        needed == 1 and set(free) & set(_imaginary_columns(heading, function))
    ):
        raise _undecided(heading, free, function.name, "--x-column and --result-column")
    if not free:
        raise _undecided(heading, free, function.name, "--result-column")
    for name in map(heading.title, free):
        if names.is_reference(name, function):
            raise FileError(
                f"{heading.sheet.source}: {quoted(name)} is named as a reference, and no other "
                f"column is left for {function.name}; to judge it, give --result-column"
            )
    return free


def _check_results(
    heading: Heading, results: list[int], arguments: list[int | None], function: Function
) -> None:
    source, parts = heading.sheet.source, len(function.parts)
    titles = quoted(", ".join(map(heading.title, results)))
    for column in results:
        if column in arguments:
            raise FileError(f"{source}: {heading.title(column)} cannot be argument and result")
    if len(results) == 2 and results[1] in _imaginary_columns(heading, function):
        return
    if len(results) > parts or (len(results) < parts and not heading.holds_pairs(results)):
        need = "complex cells or two columns" if function.is_complex else "one column"
        raise FileError(f"{source}: {function.name} needs {need}, and has {titles}")


def _with_digits(heading: Heading, column: int, hints: Hints) -> int:
    name = heading.title(column) + hints.digits_ending
    return heading.names.index(name) if hints.digits_ending and name in heading.names else column


def _undecided(heading: Heading, columns: Sequence[int], wanted: str, option: str) -> FileError:
    first = heading.rows[0]
    place = heading.sheet.place(heading.line or first)
    if len(columns) == 1:
        cause = f"{quoted(heading.title(columns[0]))} is only one part of {wanted}; see {option}"
    elif columns:
        *others, last = (quoted(heading.title(column)) for column in columns[:8])
        cause = f"{wanted} could be in {', '.join(others)} or {last}; say which with {option}"
    else:
        cause = f"no column of numbers is left for {wanted}; if one holds it, give {option}"
    is_text = all(isinstance(cell, str) for cell in first.cells)
    if heading.sheet.separator == "," and is_text and "." not in "".join(first.cells):
        cause += ", or give --decimal comma if these are decimal commas"
    return FileError(f"{place}: {cause}")
