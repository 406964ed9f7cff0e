"""Which of a sheet's columns hold the argument and the result, and in what unit."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tabgen._errors import FileError, quoted
from tabgen.engine.arguments import RADIANS, Unit
from tabgen.engine.functions import Function
from tabgen.reader import names
from tabgen.reader.header import Heading
from tabgen.reader.options import Hints, Options

_WHOLE_NUMBER = re.compile(r"[+-]?\d+", re.A)


class Roles(NamedTuple):
    argument: int
    results: list[int]
    unit: Unit


def find_roles(heading: Heading, options: Options, function: Function | None, exact: bool) -> Roles:
    """No results are sought without a function. `exact` prefers a column of all the digits."""
    if options.x_column is not None:
        argument: int | None = _given(heading, options.x_column)
    else:
        argument = _named_argument(heading, options.unit)
    results = [_given(heading, name) for name in options.result_columns]
    if function and not results:
        results = _named_results(heading, function, options.hints)

    labels = heading.named(names.ROW_LABEL_KEYS)
    free = [i for i in heading.numeric_columns if i not in (argument, *results, *labels)]
    if argument is None:
        candidates = free[:1] if function and not results else free
        if len(candidates) != 1:
            raise _undecided(heading, candidates, "the argument", "--x-column")
        argument = free.pop(0)

    if function:
        if not results:
            results = _remaining_results(heading, free, function)
        elif not options.result_columns:
            _refuse_rivals(heading, results, free, function)
        _check_results(heading, results, argument, function)

    unit = options.unit or _unit(heading, argument)
    if exact:
        argument, *results = (_with_digits(heading, i, options.hints) for i in (argument, *results))
    return Roles(argument, results, unit)


def _given(heading: Heading, given: str) -> int:
    """The column that an option names, by its header or by its number from 1."""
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
    def preference(column: int) -> tuple[bool, int]:
        name = heading.names[column]
        keys = (*names.ARGUMENT_KEYS, names.key_of(name))
        return unit not in (None, names.unit_of(name)), keys.index(keys[-1])

    found = [column for column, name in enumerate(heading.names) if names.is_argument(name)]
    best = [column for column in found if preference(column) == min(map(preference, found))]
    if len(best) > 1:
        raise _undecided(heading, best, "the argument", "--x-column")
    return best[0] if best else None


def _unit(heading: Heading, column: int) -> Unit:
    name = "".join(heading.names[column : column + 1])
    stated = "".join(heading.units[column : column + 1]) or heading.sheet.unit_text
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
    whole = heading.named(names.whole_keys(function))
    real = heading.named(names.part_keys(function, *names.REAL))
    imag = heading.named(names.part_keys(function, *names.IMAGINARY))
    if not function.is_complex and (whole or not real or not imag):
        # A real function comes in parts only from a routine for complex arguments.
        real, imag = [], []
    found = whole + real + imag

    if hints.mark and heading.named([names.key_of(hints.mark)]):
        added = (i for i in heading.numeric_columns if heading.title(i) not in hints.own)
        found += [i for i in added if i not in found]

    is_one_column = len(found) == len(whole) == 1
    is_two_parts = len(found) == 2 and len(real) == len(imag) == 1
    if not found or is_one_column or is_two_parts:
        return found
    raise _undecided(heading, found, "the result", "--result-column")


def _imaginary_columns(heading: Heading, function: Function) -> list[int]:
    return heading.named(names.part_keys(function, *names.IMAGINARY))


def _refuse_rivals(
    heading: Heading, results: list[int], free: list[int], function: Function
) -> None:
    """A column named after the function may be the reference, beside the one to be judged."""
    is_bare = all(names.function_named(heading.title(column)) for column in results)

    def is_rival(column: int) -> bool:
        name = heading.title(column)
        if column >= len(heading.names) or names.is_something_else(name, function):
            return False
        is_count = all(_WHOLE_NUMBER.fullmatch(str(cell)) for cell in heading.cells(column))
        return names.may_be_result(name, function) or (is_bare and not is_count)

    if rivals := list(filter(is_rival, free)):
        raise _undecided(heading, [*results, *rivals], "the result", "--result-column")


def _remaining_results(heading: Heading, free: list[int], function: Function) -> list[int]:
    for column in free:
        if (other := names.function_named(heading.title(column))) and other != function:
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
    return free


def _check_results(heading: Heading, results: list[int], argument: int, function: Function) -> None:
    source, parts = heading.sheet.source, len(function.parts)
    titles = quoted(", ".join(map(heading.title, results)))
    if argument in results:
        raise FileError(f"{source}: {heading.title(argument)} cannot be argument and result")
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
