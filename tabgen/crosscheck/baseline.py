"""The rows of an earlier check, as a CSV or a Parquet file (docs/reference/check-report.md)."""

import math
import re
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
from tabgen.crosscheck.options import Signature
from tabgen.crosscheck.rows import REGIONS, SPECIAL, Results
from tabgen.engine.number_formats import Format, Held, hexadecimal
from tabgen.reader.formats.parquet import MAGIC
from tabgen.reader.numerals import parse_real
from tabgen.reader.sheet import MAX_INPUT_ROWS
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
    try:
        table = _read_table(path)
        if _VERSION not in table.column_names:
            raise FileError(f"{path} is not a baseline from tabgen check --save-baseline")
        if (version := int(_constant(table, _VERSION))) > BASELINE_VERSION:
            raise FileError(f"{path} is a baseline of format version {version}: upgrade tabgen")
        if (stated := int(_constant(table, _ROWS))) != len(table):
            raise FileError(f"{path} is truncated or changed: {len(table)} rows, not {stated}")
        names = tuple(_constant(table, name) for name in _SIGNATURE)
        check_signature(path, names + ("complex",) * ("x_re" in table.column_names), signature)
        return _parse(table, signature)
    except FileError:
        raise
    except (pa.ArrowException, ValueError, LookupError, TypeError, OSError) as error:
        cause = str(error).partition("\n")[0][:200]
        raise FileError(f"{path} is not a whole baseline: {cause}") from None


def _read_table(path: Path) -> Any:
    with explaining("read", path), path.open("rb") as file:
        if file.read(len(MAGIC)) == MAGIC:
            parquet = pq.ParquetFile(file)
            check_row_count(parquet.metadata.num_rows)
            return parquet.read(use_threads=False)
        file.seek(0)
        header = file.readline(10_000).decode("utf-8-sig", "replace").replace('"', "").strip()
        # No name of a column has a separator in it.
        separator = next(iter(re.findall(r"[,;\t| ]", header)), ",")
        file.seek(0)
        as_texts = dict.fromkeys(header.split(separator), pa.string())
        return pyarrow.csv.read_csv(
            file,
            pyarrow.csv.ReadOptions(use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=separator),
            pyarrow.csv.ConvertOptions(column_types=as_texts),
        )


def _constant(table: Any, name: str) -> str:
    values = table[name].unique().to_pylist()
    if len(values) != 1:
        raise ValueError(f"its column {name} does not have one value")
    return str(values[0])


def _parse(table: Any, signature: Signature) -> Baseline:
    # It is slow to import, and most checks have no baseline.
    import pyarrow.compute as pc

    function, _, form = signature
    names = _column_names(function.takes_complex, function.is_complex)

    def cells(name: str) -> Any:
        """Give a column. Other programs may save it with decimal commas, and NaN as no text."""
        if pa.types.is_floating(table[name].type):
            return table[name]
        texts = pc.replace_substring(table[name].cast(pa.string()).fill_null(""), ",", ".")
        return pc.replace_substring_regex(texts, "^(NA)?$", "nan")

    def doubles(columns: list[str]) -> Doubles:
        return np.array([cells(name).cast(pa.float64()).to_numpy() for name in columns])

    def exact(columns: list[str]) -> NDArray[Any]:
        if form.fits_a_double:
            return doubles(columns)
        return form.as_array([list(map(_numeral, cells(name).to_pylist())) for name in columns])

    labels = table["region"].cast(pa.string()).combine_chunks().dictionary_encode()
    if unknown := set(labels.dictionary.to_pylist()) - set(REGIONS):
        raise ValueError(f"{quoted(unknown.pop())} is no region")
    codes = np.array(list(map(REGIONS.index, labels.dictionary.to_pylist())), np.uint8)
    ulps, weighted = doubles(names.ulps), doubles(names.weighted_ulps)
    if np.any(
        (weighted < 0) | (weighted > ulps) | np.isinf(ulps) | (np.isnan(ulps) != np.isnan(weighted))
    ):
        raise ValueError("its plain and weighted errors contradict each other")
    x = joined(*exact(names.x)) if function.takes_complex else exact(names.x)[0]
    regions = codes[labels.indices.to_numpy()]
    if np.any((x != x) & (regions != REGIONS.index(SPECIAL))):
        raise ValueError("an argument is missing")
    return Baseline(x, exact(names.results), regions, ulps)


def _numeral(text: str) -> Decimal | Fraction | float:
    if (numeral := parse_real(text)) is None:
        raise ValueError(f"{quoted(text)} is not a number")
    return numeral
