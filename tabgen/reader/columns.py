"""Which of a table's columns hold the argument and the result, and in what unit.

An option chooses a column, or else its name, or else its place if no other column is left. What the
cells hold may make tabgen refuse a file, but never picks a column: results may be broken.
"""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from tabgen._common.errors import FileError, quoted
from tabgen.engine.arguments import RADIANS, Unit
from tabgen.engine.functions import Function
from tabgen.reader import names
from tabgen.reader.numerals import as_real, two_parts
from tabgen.reader.options import Options, OwnColumns
from tabgen.reader.sheet import SPACES
from tabgen.reader.table import Table, is_phrase

COMPLEX_ARGUMENTS = (
    "an argument has an imaginary part: `tabgen check` then needs --complex, and tables are real"
)


class Roles(NamedTuple):
    # Each has no column if the file does not hold it, one, or those of its two parts.
    arguments: list[int]
    results: list[int]
    unit: Unit
    # For each column that is read from its digits, the column of doubles that they must agree with.
    doubles: dict[int, int]


def find_roles(table: Table, options: Options, function: Function | None, exact: bool) -> Roles:
    """Give each column its role. No results are sought without a function.

    `exact` prefers a column of all the digits to the doubles beside it.
    """
    takes_complex = bool(function and function.takes_complex)
    function = None if options.holds == "arguments" else function
    arguments: list[int] = []
    if options.holds != "results":
        arguments = _stated_arguments(table, options, function, takes_complex)
        if not takes_complex:
            _refuse_rows_as_columns(table, options)
            _refuse_complex(table, arguments)

    results = [_given(table, name) for name in options.result_columns] if function else []
    if function and not results:
        results = _named_results(table, function, options.own_columns)
    if options.holds != "results":
        arguments = _all_arguments(table, arguments, results, function, takes_complex)

    if function:
        free, first = _free_columns(table, arguments + results), min(arguments, default=0)
        if not results:
            results = _remaining_results(table, free, first, function)
        elif not options.result_columns:
            _refuse_rivals(table, results, free, first, function)
        _check_results(table, results, arguments, function)

    is_in_radians = takes_complex or not arguments
    unit = options.unit or (RADIANS if is_in_radians else _unit(table, arguments[0]))
    roles = Roles(arguments, results, unit, {})
    return _preferring_digits(table, roles, options) if exact else roles


def _given(table: Table, given: str) -> int:
    """Find the column that an option names, by its header or by its number from 1."""
    given, source = given.strip(), table.sheet.source
    for spelling in (str, str.lower):
        matches = [i for i, name in enumerate(table.names) if spelling(name) == spelling(given)]
        if len(matches) > 1:
            raise FileError(f"{source} has {quoted(given)} twice: give the column's number")
        if matches:
            return matches[0]
    if re.fullmatch(r"\d{1,6}", given, re.A) and 1 <= int(given) <= table.width:
        return int(given) - 1
    has = quoted(", ".join(table.names)) if table.names else f"{table.width} and no header"
    raise FileError(f"{source} has no column {quoted(given)}; it has {has}")


def _free_columns(table: Table, taken: Sequence[int]) -> list[int]:
    """List the columns that have no role yet, without row numbers and an empty left margin."""
    margin = 0 if table.names else next(filter(table.cells, range(table.width)))
    row_labels = table.named(names.ROW_LABEL_KEYS)
    return [i for i in range(margin, table.width) if i not in taken and i not in row_labels]


def _may_be_title(table: Table) -> bool:
    """Say whether the header could be a phrase such as `Si test`, which names no argument."""
    separator, has_spaces = table.sheet.separator, " " in "".join(table.names)
    is_prose = separator == SPACES or (separator == "," and has_spaces)
    return bool(table.header) and is_prose and not any(map(names.is_argument, table.names))


def _do_names_count(table: Table) -> bool:
    """Say whether a name may rule a column out, which a word in `First test run` may not."""
    return not is_phrase(table.names, table.sheet.separator)


def _is_label(table: Table, column: int, argument: int) -> bool:
    """Say whether a column is named as a label.

    The name `test` has two senses. In `test,x,Si` it labels the case, and in `x,Si,test` it holds
    the results under test. So it is a label only to the left of the argument.
    """
    name = table.name(column)
    return bool(name) and (
        names.is_label(name) or (names.key_of(name) == "test" and column < argument)
    )


def _stated_arguments(
    table: Table, options: Options, function: Function | None, takes_complex: bool
) -> list[int]:
    """Find the argument's column by an option or its name, and a second that an option gives."""
    if options.x_column is None:
        # A pandas Series has the arguments in its index, which has no name.
        is_series = function and table.names[:1] == [""] and len(table.names) == 2
        return [0] if is_series else _named_argument(table, options.unit)
    if options.x_column.count(",") != 1 or options.x_column in table.names:
        return [_given(table, options.x_column)]

    real, imaginary = (_given(table, name) for name in options.x_column.split(","))
    if not takes_complex or real == imaginary:
        raise FileError("--x-column A,B names the two parts of an argument, and needs --complex")
    return [real, imaginary]


def _named_argument(table: Table, unit: Unit | None) -> list[int]:
    """Find the column whose name is most usual for an argument. A name in the given unit wins."""

    def preference(column: int) -> tuple[bool, int]:
        name, usual = table.names[column], names.ARGUMENT_KEYS
        is_in_another_unit = unit not in (None, names.unit_of(name))
        key = names.key_of(name)
        return is_in_another_unit, usual.index(key) if key in usual else len(usual)

    ranks = {i: preference(i) for i, name in enumerate(table.names) if names.is_argument(name)}
    best = [column for column, rank in ranks.items() if rank == min(ranks.values())]
    if len(best) > 1:
        raise _undecided(table, best, "the argument", "--x-column")
    return best


def _imaginary_argument(table: Table, real: list[int], results: list[int]) -> list[int]:
    """Find the column `x_im`, or the `y` of x + jy beside a result in two parts."""
    for column, name in enumerate(table.names):
        is_y = names.key_of(name) == "y" and len(results) == 2 and [column - 1] == real
        if column not in results and (is_y or names.is_argument_part(name, *names.IMAGINARY)):
            return [column]
    return []


def _all_arguments(
    table: Table,
    stated: list[int],
    results: list[int],
    function: Function | None,
    takes_complex: bool,
) -> list[int]:
    """Complete the argument's columns: by their place if need be, and with the imaginary part."""
    imaginary = stated[1:] or _imaginary_argument(table, stated, results)
    free = _free_columns(table, stated + imaginary + results)
    needs_results = function is not None and not results
    [real] = stated[:1] or [_first_column(table, free, function, needs_results, takes_complex)]
    if not stated and results and results[0] < real and _may_be_title(table):
        raise _refusal(
            table, f"{quoted(' '.join(table.names))} has the result first; see --x-column"
        )

    if takes_complex and not imaginary and not table.holds_pairs([real]):
        if table.names or real + 1 not in free:
            raise FileError(
                f"{table.sheet.source}: complex arguments need the columns x_re and x_im, or "
                "cells such as 4+2j; name two other columns with --x-column A,B"
            )
        imaginary = [real + 1]
    return [real, *imaginary]


def _first_column(
    table: Table,
    free: list[int],
    function: Function | None,
    needs_results: bool,
    takes_complex: bool,
) -> int:
    """Take as the argument the first column that is no label, unless another could be it too."""
    unlabelled = [column for column in free if not _is_label(table, column, free[0] + 1)]
    if _do_names_count(table) and len(unlabelled) > needs_results:
        free = unlabelled
    rivals = [i for i in free[1:] if not names.is_auxiliary(table.title(i), function)]
    if not free or (rivals and not needs_results and not takes_complex):
        raise _undecided(table, free, "the argument", "--x-column")
    return free[0]


def _refuse_complex(table: Table, arguments: list[int]) -> None:
    """Refuse a file whose first rows have complex arguments, before its results can confuse."""
    if columns := _imaginary_argument(table, arguments, []):
        imaginary_parts = table.cells(columns[0])
    else:
        pairs = map(two_parts, table.cells(min(arguments, default=0)))
        imaginary_parts = [pair[1] for pair in pairs if pair]
    if any(map(as_real, imaginary_parts)):
        raise FileError(f"{table.sheet.source}: {COMPLEX_ARGUMENTS}")


def _refuse_rows_as_columns(table: Table, options: Options) -> None:
    """Refuse a file of two or three long lines, such as all the x and then all the results."""
    if table.names or options.result_columns or not len(table.sample) <= 3 < table.width:
        return
    x = [float(number) for number in map(as_real, table.sample[0].cells) if number is not None]
    if len(x) > 3 and (options.x_column is None or x == sorted(x) or len(x) > 10):
        raise FileError(
            f"{table.sheet.source} seems to lie in rows, one for each quantity: transpose it, as "
            "np.column_stack does, or give it a header if it does not"
        )


def _unit(table: Table, column: int) -> Unit:
    """Read the argument's unit from its name, a row of units, or the line above the numbers."""
    name, stated = table.name(column), table.units.cell(column) or table.sheet.unit_text
    label = f"{name or 'x'} ({stated.strip('()[]')})" if stated else name
    unit, line, cause = names.unit_of(label), table.header, "names a unit other than radians or l/λ"
    if not label and table.above:
        # A header of more words than columns, such as `length in wavelengths`, passes for a title.
        line = table.above[-1]
        label, cause = " ".join(line.cells), "may name the arguments' unit"
        is_named = len(line.cells) == table.width and names.unit_of(line.cells[column]) != RADIANS
        unit = "other" if is_named or names.mentions_unit(label) else RADIANS
    if unit == "other":
        raise FileError(
            f"{table.sheet.place(line) if line else table.sheet.source}: {quoted(label)} "
            f"{cause}; give --unit radians or --unit l-over-lambda, or convert them to one of those"
        )
    return unit


def _named_results(table: Table, function: Function, own_columns: OwnColumns) -> list[int]:
    """Find the column that is named as the result, or the two that are named as its parts."""
    value = table.named(names.value_keys(function))
    real = table.named(names.part_keys(function, *names.REAL))
    imag = table.named(names.part_keys(function, *names.IMAGINARY))
    if not function.is_complex and (value or not real or not imag):
        # A real function comes in parts only from a routine for complex arguments.
        real, imag = [], []
    found = value + real + imag

    if own_columns.mark and table.named([names.key_of(own_columns.mark)]):
        # In a file of our own vectors, any column that the user has added may be the result.
        added = (i for i, name in enumerate(table.names) if name not in own_columns.names)
        found += [i for i in added if i not in found and not names.is_label(table.names[i])]

    is_one_column = len(found) == len(value) == 1
    is_two_parts = len(found) == 2 and len(real) == len(imag) == 1
    if not found or is_one_column or is_two_parts:
        return found
    raise _undecided(table, found, "the result", "--result-column")


def _refuse_rivals(
    table: Table, results: list[int], free: list[int], argument: int, function: Function
) -> None:
    """Refuse a second column that may be the one to judge, as the first may be its reference."""
    # A column that is named just `Si` may well hold the true values.
    is_bare = all(names.function_named(table.title(column)) for column in results)

    def is_rival(column: int) -> bool:
        name = table.title(column)
        if _is_label(table, column, argument) or names.is_something_else(name, function):
            return names.is_vague(name) and _are_nearly_equal(table, column, results[0])
        return is_bare or names.may_be_result(name, function)

    if rivals := list(filter(is_rival, free)):
        raise _undecided(table, [*results, *rivals], "the result", "--result-column")


def _are_nearly_equal(table: Table, column: int, result: int) -> bool:
    """Say whether most cells of a column are within 10 % of the results.

    An integer never counts as close, so that a column of counts is not taken for results.
    """
    close = 0
    for row in table.sample:
        a, b = (as_real((two_parts(row.cell(i)) or [row.cell(i)])[0]) for i in (column, result))
        close += bool(a and b and float(a) % 1 and math.isclose(a, b, rel_tol=0.1))
    return 2 * close >= len(table.sample)


def _remaining_results(
    table: Table, free: list[int], argument: int, function: Function
) -> list[int]:
    """Take the columns that are left, where no name says which the results are."""
    if _do_names_count(table):
        unlabelled = [column for column in free if not _is_label(table, column, argument)]
        plain = [i for i in unlabelled if not names.is_auxiliary(table.title(i), function)]
        free = plain or unlabelled or free
    for name in map(table.title, free):
        if (other := names.function_named(name)) and other.name != function.name:
            cause = f"there is a column for {other.name} and none for {function.name}"
            raise _refusal(table, f"{cause}: check --function, or give --result-column")

    needed = 2 if function.is_complex and not table.holds_pairs(free[:1]) else 1
    is_one_part = needed == 1 and not set(free).isdisjoint(_imaginary_parts(table, function))
    if not free or len(free) > needed or is_one_part:
        raise _undecided(table, free, function.name, "--x-column and --result-column")
    for name in map(table.title, free):
        if names.is_reference(name, function):
            cause = f"{quoted(name)} is named as a reference, and no other column is left"
            raise _refusal(table, f"{cause} for {function.name}; to judge it, give --result-column")
    return free


def _imaginary_parts(table: Table, function: Function) -> list[int]:
    return table.named(names.part_keys(function, *names.IMAGINARY))


def _check_results(
    table: Table, results: list[int], arguments: list[int], function: Function
) -> None:
    for column in set(results) & set(arguments):
        raise _refusal(table, f"{table.title(column)} cannot be argument and result")
    if len(results) == 2 and results[1] in _imaginary_parts(table, function):
        return
    parts = len(function.parts)
    if len(results) > parts or (len(results) < parts and not table.holds_pairs(results)):
        need = "complex cells or two columns" if function.is_complex else "one column"
        titles = quoted(", ".join(map(table.title, results)))
        raise _refusal(table, f"{function.name} needs {need}, and has {titles}")


def _preferring_digits(table: Table, roles: Roles, options: Options) -> Roles:
    """Replace each column of doubles by its column of digits, unless the user has named it."""
    digits, ending = {}, options.own_columns.digits_ending
    for column in roles.arguments[:1] + ([] if options.result_columns else roles.results):
        if ending and table.title(column) + ending in table.names:
            digits[column] = table.names.index(table.title(column) + ending)
    return roles._replace(
        arguments=[digits.get(column, column) for column in roles.arguments],
        results=[digits.get(column, column) for column in roles.results],
        doubles={text: double for double, text in digits.items()},
    )


def _undecided(table: Table, columns: Sequence[int], wanted: str, option: str) -> FileError:
    if len(columns) == 1:
        cause = f"{quoted(table.title(columns[0]))} is only one part of {wanted}; see {option}"
    elif columns:
        *others, last = (quoted(table.title(column)) for column in columns[:8])
        cause = f"{wanted} could be in {', '.join(others)} or {last}; say which with {option}"
    else:
        cause = f"no column of numbers is left for {wanted}; if one holds it, give {option}"
    if table.sheet.separator == "," and "." not in "".join(table.sample[0].cells):
        cause += ", or give --decimal comma if these are decimal commas"
    return _refusal(table, cause)


def _refusal(table: Table, cause: str) -> FileError:
    if table.header and _may_be_title(table):
        cause += f"; if this line is a title, give --lines {table.header.number + 1}:"
    return FileError(f"{table.sheet.place(table.header or table.sample[0])}: {cause}")
