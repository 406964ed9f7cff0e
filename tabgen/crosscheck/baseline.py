"""The rows of an earlier check, as a CSV or a Parquet file (docs/reference/check-report.md)."""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import repeat
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen._common.errors import FileError, InputError, quoted
from tabgen._common.files import check_directory_of, check_suffix, replacing
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.options import Signature
from tabgen.crosscheck.rows import REGIONS, SPECIAL, Results
from tabgen.engine.number_formats import FLOAT64, Format, Held, hexadecimal
from tabgen.reader.arrow import to_numpy, with_points
from tabgen.reader.cells import CellReader
from tabgen.reader.formats import own_sheet
from tabgen.reader.header import find_table
from tabgen.reader.names import key_of
from tabgen.reader.numerals import parse_real
from tabgen.reader.options import MAX_INPUT_ROWS, Options
from tabgen.reader.sheet import Block
from tabgen.reader.table import Table
from tabgen.tabulation.exact_text import decimal_places, exact_text
from tabgen.tabulation.layout import CSV, PARQUET
from tabgen.vectors.arrays import in_order, joined
from tabgen.vectors.regions import Codes

BASELINE_VERSION = 1
LARGEST_STORED_ERROR = 1e308
# Every row repeats these, as a CSV file has no other place for them.
_VERSION, _ROWS, _SIGNATURE = "tabgen_baseline", "rows", ("function", "unit", "precision")
_BLOCK_ROWS = 100_000


class Baseline(NamedTuple):
    # These three are as `Results` holds them.
    x: NDArray[Any]
    results: NDArray[Any]
    regions: Codes
    # [measure, row], with NaN for a mismatch or an exception.
    ulps: Doubles


def _names(stem: str, endings: Sequence[str]) -> list[str]:
    return [stem] if len(endings) == 1 else [f"{stem}_{ending}" for ending in endings]


class _ColumnNames(NamedTuple):
    x: list[str]
    results: list[str]
    ulps: list[str]
    weighted_ulps: list[str]


def _column_names(takes_complex: bool, is_complex: bool) -> _ColumnNames:
    parts, measures = (("re", "im"), ("re", "im", "norm")) if is_complex else ([""], [""])
    return _ColumnNames(
        _names("x", parts if takes_complex else [""]),
        _names("result", parts),
        _names("ulp", measures),
        _names("weighted_ulp", measures),
    )


def check_target(path: Path) -> None:
    check_directory_of(path)
    check_suffix(path, CSV, PARQUET)


def check_row_count(rows: int) -> None:
    if rows > MAX_INPUT_ROWS:
        raise InputError(
            f"{rows:,} rows are past a baseline's limit of {MAX_INPUT_ROWS:,}: narrow the range"
        )


def save_rows(path: Path, signature: Signature, results: Results, errors: Measurements) -> None:
    """Write the rows in the order of their arguments, so that unchanged code gives one file."""
    check_row_count(len(results.x))
    function, form, order = signature.function, signature.format, in_order(results.x)
    x = [results.x.real, results.x.imag] if function.takes_complex else [results.x]
    names = _column_names(function.takes_complex, function.is_complex)
    numbers = dict(zip(names.x + names.results, [*x, *results.got], strict=True))

    columns = {name: _exact_cells(form, cells[order]) for name, cells in numbers.items()}
    plain_and_weighted = np.concatenate([errors.ulps, errors.weighted_ulps])
    for name, ulps in zip(names.ulps + names.weighted_ulps, plain_and_weighted, strict=True):
        columns[name] = _rounded(ulps[order])
    columns["region"] = np.array(REGIONS, object)[results.regions[order]]
    about = dict(zip(_SIGNATURE, signature.names, strict=False))
    constants = about | {_ROWS: len(order), _VERSION: BASELINE_VERSION}

    with replacing(path) as file:
        if path.suffix.lower() == CSV:
            _write_csv(file, columns, constants)
        else:
            repeated = {name: pa.repeat(value, len(order)) for name, value in constants.items()}
            pq.write_table(pa.table(columns | repeated), file, compression="zstd")


def _write_csv(file: BinaryIO, columns: dict[str, NDArray[Any]], constants: dict[str, Any]) -> None:
    file.write(f"{','.join([*columns, *constants])}\n".encode())
    ending = ",".join(map(str, constants.values())) + "\n"
    for first in range(0, constants[_ROWS], _BLOCK_ROWS):
        texts = (
            map(str, cells[first : first + _BLOCK_ROWS].tolist()) for cells in columns.values()
        )
        file.write("".join(map(",".join, zip(*texts, repeat(ending)))).encode())


def _exact_cells(form: Format, numbers: NDArray[Any]) -> NDArray[Any]:
    if form.fits_a_double:
        return np.where(np.isnan(numbers), math.nan, numbers)
    return np.array([_exact_text(form, number) for number in numbers], object)


def _exact_text(form: Format, number: Held) -> str:
    if isinstance(number, float) or not form.is_decimal:
        return form.text(number)
    if number.denominator.bit_count() == 1 and not 1e-40 < abs(number) < 1e40:
        return hexadecimal(number)
    if decimal_places(number.denominator) is not None:
        return exact_text(number)
    # Python refuses to print a long integer, but not a long Decimal.
    return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}"


def _rounded(ulps: Doubles) -> Doubles:
    """Keep four digits and at most three decimals, below which measuring has its own noise."""
    with np.errstate(over="ignore"):
        short = np.where(ulps < 10, np.round(ulps, 3), np.minimum(ulps, LARGEST_STORED_ERROR))
    is_long = short >= 10
    short[is_long] = [float(f"{each:.4g}") for each in short[is_long].tolist()]
    return short


def check_signature(path: Path, names: tuple[str, ...], signature: Signature) -> None:
    """Refuse a baseline of another function, unit or format."""
    if names == signature.names:
        return
    theirs, ours = (quoted(", ".join(each)) for each in (names, signature.names))
    remedy = "give the same options as then, or save a new baseline"
    if signature.function.reference and names[1:] == signature.names[1:]:
        remedy = (
            f"if the reference was only renamed, give it the name {quoted(names[0])} again, or put "
            f"{quoted(signature.names[0])} into the baseline's column function"
        )
    raise FileError(f"{path} is a baseline on {theirs}, and this check is on {ours}: {remedy}")


def read_rows(path: Path, signature: Signature) -> Baseline:
    with own_sheet(path) as sheet:
        file = _File(find_table(sheet))
        if (version := file.count(_VERSION)) > BASELINE_VERSION:
            raise FileError(f"{path} is a baseline of format version {version}: upgrade tabgen")
        check_row_count(stated := file.count(_ROWS))
        names = tuple(map(file.constant, _SIGNATURE))
        check_signature(path, names + ("complex",) * bool(file.table.named(["xre"])), signature)
        baseline = file.rows(signature)
    if stated != len(baseline.x):
        raise FileError(f"{path} is truncated or changed: {len(baseline.x)} rows, not {stated}")
    return baseline


class _File:
    """A baseline's columns by their names, however another program has saved it."""

    def __init__(self, table: Table) -> None:
        self.table = table
        if not table.named([key_of(_VERSION)]):
            source = table.sheet.source
            raise FileError(f"{source} is not a baseline from tabgen check --save-baseline")

    def _damaged(self, cause: str) -> FileError:
        return FileError(f"{self.table.sheet.source} is not a whole baseline: {cause}")

    def _column(self, name: str) -> int:
        if len(found := self.table.named([key_of(name)])) != 1:
            raise self._damaged(f"it has the column {name} {len(found)} times")
        return found[0]

    def constant(self, name: str) -> str:
        return str(self.table.sample[0].cell(self._column(name)))

    def count(self, name: str) -> int:
        if not isinstance(number := parse_real(self.constant(name)), Decimal) or number > 10**18:
            raise self._damaged(f"its column {name} is no count")
        return int(number)

    def rows(self, signature: Signature) -> Baseline:
        function, _, form = signature
        names = _column_names(function.takes_complex, function.is_complex)
        exact = list(map(self._column, names.x + names.results))
        errors = list(map(self._column, names.ulps + names.weighted_ulps))
        reader = CellReader(self.table, exact + errors, Options(decimal="point"))

        pieces = []
        for block in self.table.blocks():
            check_row_count(self.table.sheet.line_counts.rows)
            self._check_constants(block)
            regions = self._regions(block)
            block = block._replace(columns=list(map(with_points, block.columns)))
            numbers = reader.numbers(block, exact, FLOAT64 if form.fits_a_double else form)
            pieces.append((numbers, reader.numbers(block, errors, FLOAT64), regions))
        numbers, both, regions = (
            np.concatenate(each, axis=-1) for each in zip(*pieces, strict=True)
        )

        numbers = numbers if form.fits_a_double else form.as_array(numbers)
        x = joined(*numbers[:2]) if function.takes_complex else numbers[0]
        if np.any((x != x) & (regions != REGIONS.index(SPECIAL))):
            raise self._damaged("an argument is missing")
        ulps, weighted = np.split(both, 2)
        is_sound = (weighted >= 0) & (weighted <= ulps) & np.isfinite(ulps)
        if not np.all(is_sound | (np.isnan(ulps) & np.isnan(weighted))):
            raise self._damaged("its plain and weighted errors contradict each other")
        return Baseline(x, numbers[len(names.x) :], regions, ulps)

    def _check_constants(self, block: Block) -> None:
        for name in (_VERSION, _ROWS, *_SIGNATURE):
            cells = block.columns[self._column(name)]
            found = (
                np.unique(cells).tolist()
                if isinstance(cells, np.ndarray)
                else cells.unique().to_pylist()
            )
            if list(map(str, found)) != [self.constant(name)]:
                raise self._damaged(f"its column {name} does not have one value")

    def _regions(self, block: Block) -> Codes:
        if isinstance(cells := block.columns[self._column("region")], np.ndarray):
            raise self._damaged("its column region has no words")
        labels = cells.dictionary_encode()
        found = [label.lower() for label in labels.dictionary.to_pylist()]
        for label in set(found) - set(REGIONS):
            raise self._damaged(f"{quoted(label)} is no region")
        codes: Codes = np.array(list(map(REGIONS.index, found)), np.uint8)
        return codes[to_numpy(labels.indices, np.int32).astype(np.intp)]
