"""A baseline of rows, as a CSV or a Parquet file (docs/reference/check-report.md)."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import repeat
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen._errors import FileError, InputError, quoted
from tabgen._files import check_directory_of, check_suffix, explaining, replacing
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.rows import REGIONS, Codes, Results, Signature
from tabgen.crosscheck.stretches import lines_of
from tabgen.engine.number_formats import Format, Held, hexadecimal
from tabgen.reader.formats.parquet import MAGIC
from tabgen.reader.numerals import parse_real
from tabgen.reader.sheet import MAX_INPUT_ROWS
from tabgen.tabulation.exact_text import decimal_places, exact_text
from tabgen.tabulation.layout import CSV, PARQUET
from tabgen.tabulation.vectors.complex_plane import joined

BASELINE_VERSION = 1
# Every row repeats these, as a CSV file has no other place for them.
_VERSION, _ROWS, _SUBJECT = "tabgen_baseline", "rows", ("function", "unit", "precision")
_BLOCK_ROWS = 100_000


class RowBaseline(NamedTuple):
    source: str
    # As in `Signature.names`.
    signature: tuple[str, ...]
    # As `Results` holds them.
    x: NDArray[Any]
    regions: Codes
    # [measure, row], with NaN for a mismatch or an exception.
    ulps: Doubles
    weighted_ulps: Doubles
    # [part, row]: ±1 where the result is ±∞, and else 0.
    infinities: Doubles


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


def save_rows(path: Path, signature: Signature, samples: Results, errors: Measurements) -> None:
    """Write the rows in the order of their arguments, so that unchanged code gives one file."""
    check_row_count(len(samples.x))
    function, form, order = signature.function, signature.format, lines_of(samples.x).order
    x = [samples.x.real, samples.x.imag] if function.takes_complex else [samples.x]
    names = _column_names(function.takes_complex, function.is_complex)
    numbers = dict(zip(names.x + names.results, [*x, *samples.got], strict=True))

    columns = {name: _exact_cells(form, cells[order]) for name, cells in numbers.items()}
    plain_and_weighted = np.concatenate(errors.for_a_baseline())
    for name, ulps in zip(names.ulps + names.weighted_ulps, plain_and_weighted, strict=True):
        columns[name] = _rounded(ulps[order])
    columns["region"] = np.array(REGIONS, object)[samples.regions[order]]
    about = dict(zip(_SUBJECT, signature.names, strict=False))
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
        short = np.where(ulps < 10, np.round(ulps, 3), np.minimum(ulps, 1e308))
    is_long = short >= 10
    short[is_long] = [float(f"{each:.4g}") for each in short[is_long].tolist()]
    return short


def holds_rows(given: str) -> bool:
    """Say whether a baseline is one of rows, and not a report."""
    if not Path(given).is_file():
        return False
    with explaining("read", given), Path(given).open("rb") as file:
        start = file.read(1000)
    is_a_table = Path(given).suffix.lower() == CSV and not start.lstrip().startswith(b"{")
    return start.startswith(MAGIC) or _VERSION.encode() in start.partition(b"\n")[0] or is_a_table


def read_rows(given: str, form: Format) -> RowBaseline:
    """Read a baseline. Its arguments are those of `form`, if that is the format that it states."""
    try:
        table = _read_table(Path(given))
        if _VERSION not in table.column_names:
            raise FileError(f"{given} is not a baseline from tabgen check --save-baseline")
        if (version := int(_constant(table, _VERSION))) > BASELINE_VERSION:
            raise FileError(f"{given} is a baseline of format version {version}: upgrade tabgen")
        if (stated := int(_constant(table, _ROWS))) != len(table):
            raise FileError(f"{given} is truncated or changed: {len(table)} rows, not {stated}")
        return _parse(given, table, form)
    except FileError:
        raise
    except (pa.ArrowException, ValueError, LookupError, TypeError, OSError) as error:
        cause = str(error).partition("\n")[0][:200]
        raise FileError(f"{given} is not a whole baseline: {cause}") from None


def _read_table(path: Path) -> Any:
    with explaining("read", path), path.open("rb") as file:
        if file.read(len(MAGIC)) == MAGIC:
            parquet = pq.ParquetFile(file)
            check_row_count(parquet.metadata.num_rows)
            return parquet.read(use_threads=False)
        file.seek(0)
        header = file.readline(10_000).decode("utf-8-sig").strip().replace('"', "").split(",")
        file.seek(0)
        as_texts = pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(header, pa.string()))
        serially = pyarrow.csv.ReadOptions(use_threads=False)
        return pyarrow.csv.read_csv(file, serially, convert_options=as_texts)


def _constant(table: Any, name: str) -> str:
    values = table[name].unique().to_pylist()
    if len(values) != 1:
        raise ValueError(f"its column {name} does not have one value")
    return str(values[0])


def _parse(source: str, table: Any, form: Format) -> RowBaseline:
    takes_complex = "x_re" in table.column_names
    names = _column_names(takes_complex, "result_re" in table.column_names)
    signature = tuple(_constant(table, name) for name in _SUBJECT) + ("complex",) * takes_complex

    def doubles(columns: list[str]) -> Doubles:
        return np.array([table[name].cast(pa.float64()).to_numpy() for name in columns])

    x: NDArray[Any]
    if form.name not in signature:
        x = np.empty(0)
        results = np.empty((0, 0))
    elif form.fits_a_double:
        x = joined(*doubles(names.x)) if takes_complex else doubles(names.x)[0]
        results = doubles(names.results)
    else:
        x = form.as_array(list(map(_numeral, table["x"].to_pylist())), keep_finite=True)
        words = {"inf": math.inf, "-inf": -math.inf}
        results = np.array([[words.get(c, 0) for c in table[n].to_pylist()] for n in names.results])

    labels = table["region"].cast(pa.string()).combine_chunks().dictionary_encode()
    if unknown := set(labels.dictionary.to_pylist()) - set(REGIONS):
        raise ValueError(f"{quoted(unknown.pop())} is no region")
    codes = np.array(list(map(REGIONS.index, labels.dictionary.to_pylist())), np.uint8)
    ulps, weighted = doubles(names.ulps), doubles(names.weighted_ulps)
    if np.any(
        (weighted < 0) | (weighted > ulps) | np.isinf(ulps) | (np.isnan(ulps) != np.isnan(weighted))
    ):
        raise ValueError("its plain and weighted errors contradict each other")
    infinities = np.where(np.isinf(results), np.sign(results), 0)
    return RowBaseline(
        source, signature, x, codes[labels.indices.to_numpy()], ulps, weighted, infinities
    )


def _numeral(text: str) -> Decimal | Fraction | float:
    if (numeral := parse_real(text)) is None:
        raise ValueError(f"{quoted(text)} is not a number")
    return numeral
