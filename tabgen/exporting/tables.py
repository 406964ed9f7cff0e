"""Write tables in the format that a file's name asks for."""

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from tabgen._common.errors import InputError, counted, quoted
from tabgen._common.files import (
    PathLike,
    check_is_no_input,
    check_is_ours,
    check_suffix,
    replacing,
    to_path,
)
from tabgen._common.floating_point import in_default_modes
from tabgen._common.progress import SILENT, Progress
from tabgen._common.workers import Workers
from tabgen.engine.arguments import check_digits
from tabgen.engine.functions import ANTENNA_FUNCTIONS, find_functions, names_of
from tabgen.exporting import dat, latex, markdown, printed
from tabgen.exporting.excerpt import (
    Excerpt,
    catalogue_excerpts,
    find_excerpts,
    more_digits_needed,
    unshared_columns,
    with_shared_functions,
)
from tabgen.exporting.row_choice import parse_rows
from tabgen.exporting.side_by_side import join_periods
from tabgen.exporting.smaller_table import smaller_table
from tabgen.lookup._source_code import LANGUAGES, MARK, source_files
from tabgen.tabulation.catalogue.names import GROUPS, NAMES
from tabgen.tabulation.layout import CSV, PARQUET
from tabgen.tabulation.write.streaming import write_file

_PRINTED = (".md", ".tex")
# Each module has a function `write`, and is imported only when it is needed.
_MODULES = {".dat": "dat", ".xlsx": "workbook", ".html": "page"}
# Each has a function `write_side_by_side`. The page lays the curves over each other as it is, and
# a Parquet file of ours is always a table that `verify` proves.
_SIDE_BY_SIDE = {".dat": "dat", ".xlsx": "workbook", CSV: "comma_separated"}
# What the whole catalogue leaves out. Test vectors make no curves. A .dat file has one set of
# columns, and for Si, Ci or Cin alone that is the test vectors'.
_LEFT_OUT = {".html": GROUPS["vectors"], ".dat": ("sici",)}
_ONE_SET_OF_COLUMNS = (".dat", CSV, PARQUET)
_LOOKUP = "lookup"
Names = PathLike | Iterable[PathLike] | None


class Remarks(NamedTuple):
    """What the command says of a file that it has written."""

    # What not all the tables have.
    left_out: Sequence[str] = ()
    notes: Sequence[str] = ()


def export(
    names: Names,
    out: PathLike,
    *,
    functions: str | Iterable[str] | None = None,
    rows: str | None = None,
    digits: int | None = None,
    side_by_side: bool = False,
) -> Path:
    """Write tables for another tool, for print or for a browser (docs/reference/export.md).

    Args:
        names: A table of the catalogue or a path, or a list of those. None or an empty list
            stands for the whole catalogue, but for .html without the test vectors. The name
            "lookup" stands for the lookup, as source code.
        out: The file to write: .dat, .xlsx, .md, .tex, .html, .csv or .parquet. For the lookup it
            is .h, .f90, or .c, beside which a .h file is then written too.
        functions: Only these, as a list or as "G0,Q".
        rows: Only these arguments, as "FROM:TO" or "FROM:TO:STEP". With both ends within 0:1, a
            long antenna's rows are chosen by their offset.
        digits: Significant digits, correctly rounded. By default .dat and .xlsx have doubles, .md
            and .tex 6 digits, and the others all.
        side_by_side: Join long antennas into one table, with a row for each offset that all have
            and columns for each n. This is for .dat, .xlsx, .md, .tex and .csv.

    Returns:
        The file's path.

    Raises:
        InputError: For more digits or a finer step than a table has, more rows than fit, or
            tables side by side that share no offsets.
        FileError: If a table cannot be read, or the file cannot be written.
        MissingExtraError: For .html without the extra `page`.

    >>> import tabgen
    >>> path = tabgen.export("n04", "q.dat", functions="Q", rows="0.5:0.5", digits=4)
    >>> path.read_text().splitlines()[1].split()
    ['4.5', '2.827e+01', '4', '0.5', '0', '-2.325e+00', '6.572e+00']
    """
    path = to_path(out)
    export_tables(names, path, functions, rows, digits, SILENT, side_by_side)
    return path


@in_default_modes
def export_tables(
    names: Names,
    path: Path,
    functions: str | Iterable[str] | None,
    rows: str | None,
    digits: int | None,
    progress: Progress,
    is_side_by_side: bool = False,
) -> Remarks:
    """Write the file, as `export` describes."""
    if is_side_by_side and path.suffix.lower() not in (joined := (*_SIDE_BY_SIDE, *_PRINTED)):
        raise InputError(f"--side-by-side writes {', '.join(joined)}, and not {path}")
    suffix = check_suffix(path, *_MODULES, *_PRINTED, CSV, PARQUET, *LANGUAGES)
    given = _listed(names)
    if suffix in LANGUAGES or (given == [_LOOKUP] and not Path(_LOOKUP).is_file()):
        if given != [_LOOKUP] or suffix not in LANGUAGES:
            raise InputError(
                "the lookup, and only it, goes into a .c, .h or .f90 file: "
                "tabgen export lookup --out tabgen_lookup.h"
            )
        if rows is not None or digits is not None:
            raise InputError("--rows and --digits apply to tables, and not to the lookup")
        _write_lookup(path, functions)
        return Remarks()

    digits = None if digits is None else check_digits(digits)
    catalogue = [name for name in NAMES if name not in _LEFT_OUT.get(suffix, ())]
    if is_side_by_side:
        catalogue = list(GROUPS["long"])
    excerpts = _excerpts(given, functions, rows, catalogue)
    check_is_no_input(path, (excerpt.table.path for excerpt in excerpts))
    if not is_side_by_side:
        excerpts = [excerpt for excerpt in excerpts if excerpt.row_count]
    for excerpt in excerpts:
        if cause := more_digits_needed(excerpt, digits or 1):
            raise InputError(cause)

    notes = dat.notes_on(with_shared_functions(excerpts)[0].functions) if suffix == ".dat" else []
    if is_side_by_side:
        return Remarks(_write_side_by_side(excerpts, path, digits, progress), notes)

    left_out = []
    if suffix in _ONE_SET_OF_COLUMNS:
        # An exact ratio is never left out: it has a column, or ends its line.
        left_out = [name for name in unshared_columns(excerpts) if not name.endswith("_exact")]
        excerpts = with_shared_functions(excerpts)

    progress.start(path.name, sum(excerpt.row_count for excerpt in excerpts))
    if suffix in (CSV, PARQUET):
        table = smaller_table(excerpts, rows, digits, progress)
        with Workers(1) as workers:
            write_file(table, path, workers, progress)
    elif suffix in _PRINTED:
        _print([printed.printout(excerpt, digits) for excerpt in excerpts], path, progress)
    else:
        writer = import_module(f"{__package__}.{_MODULES[suffix]}")
        with replacing(path) as file:
            writer.write(excerpts, digits, file, progress)
    return Remarks(_columns_in_words(left_out), notes)


def _write_side_by_side(
    excerpts: list[Excerpt], path: Path, digits: int | None, progress: Progress
) -> list[str]:
    table = join_periods(path.stem, excerpts)
    progress.start(path.name, table.row_count)
    if path.suffix.lower() in _PRINTED:
        _print([printed.printout_side_by_side(table, digits)], path, progress)
    else:
        writer = import_module(f"{__package__}.{_SIDE_BY_SIDE[path.suffix.lower()]}")
        with replacing(path) as file:
            writer.write_side_by_side(table, digits, file, progress)

    left_out = _columns_in_words(unshared_columns(excerpts))
    if table.unshared_count:
        left_out.append(f"{counted(table.unshared_count, 'offset')} that only some have")
    return left_out


def _print(tables: list[printed.Printout], path: Path, progress: Progress) -> None:
    with replacing(path) as file:
        if path.suffix.lower() == ".tex":
            latex.write(tables, path.stem, file, progress)
        else:
            markdown.write(tables, file, progress)


def _columns_in_words(names: list[str]) -> list[str]:
    return [f"the columns that only some have: {', '.join(names)}"] if names else []


def _write_lookup(path: Path, functions: str | Iterable[str] | None) -> None:
    own = ANTENNA_FUNCTIONS
    chosen = own if functions is None else find_functions(functions, own)
    if header := header_beside(path):
        if not header.name.isprintable() or re.search(r"""["'\\*?]""", header.name):
            raise InputError(f"C cannot include a file called {quoted(header.name)}")
        check_is_ours(header, lambda file: MARK.encode() in file.read_bytes()[:200])
    with ExitStack() as stack:
        for target, text in source_files(chosen, path).items():
            stack.enter_context(replacing(target)).write(text.encode())


def header_beside(path: Path) -> Path | None:
    """Give the header that goes with an export, if it is a C library."""
    return path.with_suffix(".h") if path.suffix.lower() == ".c" else None


def _listed(names: Names) -> list[PathLike]:
    if isinstance(names, str | os.PathLike):
        return [names]
    if names is not None and not isinstance(names, Iterable):
        raise InputError(f"{quoted(names)} is neither a table's name or path, nor a list of those")
    return list(names or ())


def _excerpts(
    given: list[PathLike],
    functions: str | Iterable[str] | None,
    rows: str | None,
    catalogue: list[str],
) -> list[Excerpt]:
    """Find the named tables, or else those of `catalogue`, and refuse if none has a chosen row."""
    choice = parse_rows(rows)
    wanted = None if functions is None else names_of(find_functions(functions))

    found = [excerpt for name in given for excerpt in find_excerpts(name, wanted, choice)]
    distinct = {
        excerpt.table.path: excerpt
        for excerpt in found or catalogue_excerpts(wanted, choice, catalogue)
    }
    if not any(excerpt.row_count for excerpt in distinct.values()):
        where = "" if rows is None else f" in {rows}"
        raise InputError(f"no table has rows of these functions{where}")
    return list(distinct.values())
