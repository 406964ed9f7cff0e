"""Which of a sheet's columns hold the argument and the result."""

import re
from collections.abc import Collection, Sequence

from tabgen._errors import FileError, quoted
from tabgen.crosscheck.reader.numerals import complex_parts
from tabgen.crosscheck.reader.sheet import Sheet
from tabgen.crosscheck.reader.splitting import SPACES
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Unit
from tabgen.engine.functions import FUNCTIONS, Function

# In order of preference: a table of our own has both l/λ and a rounded L.
_ARGUMENT_NAMES: dict[str, Unit] = {
    **dict.fromkeys(("loverlambdaexact", "loverlambda", "llambda", "lλ"), L_OVER_LAMBDA),
    **dict.fromkeys(("lexact", "x", "l", "radians", "argument", "arg", "xhex"), RADIANS),
}
_RESULT_NAMES = ("result", "value", "got", "computed")
_REAL, _IMAGINARY = ("re", "real"), ("im", "imag", "imaginary")
_ROW_LABELS = ("", "index", "id", "row", "unnamed0", "indexlevel0")
_BRACKETS = re.compile(r"\([^()]*+\)|\[[^\[\]]*+\]")


def _key(name: str) -> str:
    """`Re G0(L)` and `re_g0` alike, and `x [rad]` as `x`."""
    return "".join(filter(str.isalnum, _BRACKETS.sub("", name).lower()))


def _part_names(function: Function, *spellings: str) -> set[str]:
    stems = (_key(function.name), *_RESULT_NAMES, "")
    return {name for stem in stems for part in spellings for name in (stem + part, part + stem)}


def is_argument_name(name: str) -> bool:
    return _key(name) in _ARGUMENT_NAMES


def is_known_name(name: str) -> bool:
    return _key(name) in (*_ARGUMENT_NAMES, *_RESULT_NAMES) or _named_function(name) is not None


def _named_function(name: str) -> Function | None:
    key = _key(name)
    for function in FUNCTIONS:
        stem = _key(function.name)
        if key in (stem, f"{stem}re", f"{stem}im", f"re{stem}", f"im{stem}"):
            return function
    return None


def _named(sheet: Sheet, keys: Collection[str]) -> list[int]:
    return [column for column, name in enumerate(sheet.names) if _key(name) in keys]


def unit_named_by(sheet: Sheet, column: int) -> Unit:
    return _ARGUMENT_NAMES.get(_key(sheet.title(column)), RADIANS)


def column_given(sheet: Sheet, given: str) -> int:
    """The column that an option names, by its header or by its number from 1."""
    given = given.strip()
    for spelling in (str, str.lower):
        matches = [i for i, name in enumerate(sheet.names) if spelling(name) == spelling(given)]
        if len(matches) > 1:
            raise FileError(f"{sheet.source} has {quoted(given)} twice: give the column's number")
        if matches:
            return matches[0]
    width = max(len(sheet.names), len(sheet.rows[0].cells), sheet.numeric_columns[-1] + 1)
    if re.fullmatch(r"\d{1,6}", given, re.A) and 1 <= int(given) <= width:
        return int(given) - 1
    has = quoted(", ".join(sheet.names)) if sheet.names else f"{width} and no header"
    raise FileError(f"{sheet.source} has no column {quoted(given)}; it has {has}")


def named_argument(sheet: Sheet, unit: Unit | None) -> int | None:
    in_order = sorted(_ARGUMENT_NAMES, key=lambda name: unit not in (None, _ARGUMENT_NAMES[name]))
    for name in in_order:
        if matches := _named(sheet, [name]):
            if len(matches) > 1:
                raise _ambiguous(sheet, matches, "the argument", "--x-column")
            return matches[0]
    return None


def _whole_results(sheet: Sheet, function: Function) -> list[int]:
    return _named(sheet, (_key(function.name), *_RESULT_NAMES))


def is_title(sheet: Sheet, function: Function, argument: int | None) -> bool:
    """Whether the header is rather a title, such as `Test of G0`, with a word for each column."""
    is_prose = sheet.separator == SPACES or (sheet.separator == "," and " " in "".join(sheet.names))
    whole = _whole_results(sheet, function)
    others = _named(sheet, {*_ARGUMENT_NAMES, *_part_names(function, *_REAL, *_IMAGINARY)})
    if not is_prose or not whole or others:
        return False
    if argument in whole or (function.is_complex and not holds_complex(sheet, whole)):
        return True
    if argument is None and whole[0] == sheet.numeric_columns[0]:
        raise FileError(
            f"{sheet.source}, line {sheet.header_line}: {quoted(' '.join(sheet.names))} may be a "
            "title, or a header with the result first; name the argument's column with --x-column"
        )
    return False


def named_results(sheet: Sheet, function: Function) -> list[int]:
    whole = _whole_results(sheet, function)
    real, imag = [], []
    if function.is_complex:
        real = _named(sheet, _part_names(function, *_REAL))
        imag = _named(sheet, _part_names(function, *_IMAGINARY))
    found = whole + real + imag
    if _named(sheet, [_key(function.parts[0]) + "residual"]):
        # These are our own vectors, and a column added to them is what the user wants judged.
        ours = ("x", "x_hex", "region", "pole", *function.parts)
        added = [i for i, name in enumerate(sheet.names) if not name.startswith(ours)]
        found += [column for column in added if column in sheet.numeric_columns]
    if (len(found), len(real), len(imag)) in ((0, 0, 0), (2, 1, 1)) or found == whole[:1]:
        return found
    raise _ambiguous(sheet, found, "the result", "--result-column")


def unnamed_columns(sheet: Sheet, taken: Sequence[int | None]) -> list[int]:
    """The numeric columns still free, other than row numbers."""
    labels = _named(sheet, _ROW_LABELS)
    return [i for i in sheet.numeric_columns if i not in taken and i not in labels]


def remaining_argument(sheet: Sheet, free: list[int]) -> int:
    if len(free) != 1:
        raise _ambiguous(sheet, free, "the argument", "--x-column")
    return free[0]


def remaining_results(sheet: Sheet, free: list[int], function: Function) -> list[int]:
    for column in free:
        if other := _named_function(sheet.title(column)):
            raise FileError(
                f"{sheet.source} has a column for {other.name} and none for {function.name}: "
                "check --function, or give --result-column"
            )
    if len(free) != (1 if not function.is_complex or holds_complex(sheet, free[:1]) else 2):
        raise _ambiguous(
            sheet, free, " and ".join(function.parts), "--x-column and --result-column"
        )
    return free


def holds_complex(sheet: Sheet, columns: Sequence[int]) -> bool:
    cells = (cell for row in sheet.rows for i in columns for cell in row.cells[i : i + 1])
    return any(isinstance(cell, str) and complex_parts(cell) for cell in cells)


def _ambiguous(sheet: Sheet, columns: Sequence[int], wanted: str, option: str) -> FileError:
    offered = quoted(", ".join(map(sheet.title, columns))) if columns else "no other column"
    advice = f"name the columns with {option}"
    if sheet.separator == "," and "." not in "".join(sheet.rows[0].cells):
        advice += ", or give --decimal comma if these are decimal commas"
    return FileError(f"{sheet.place(sheet.rows[0])}: cannot find {wanted} in {offered}; {advice}")
