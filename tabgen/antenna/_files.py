"""Write an antenna's results as CSV, Parquet or Touchstone."""

import csv
import io
import json
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import InputError, counted, require_extra
from tabgen._common.files import PICTURES, check_directory_of, check_suffix, replacing
from tabgen.antenna._radio import Complexes, Reals, reflection

TABLES, TOUCHSTONE = (".csv", ".parquet"), ".s1p"
# If 1 − |S11|² is below this, the rounding of S11 changes the resistance by 0.2 % or more.
_LEAST_TRANSMISSION = 3e-13
Columns = dict[str, NDArray[Any]]


def complex_columns(name: str, values: Complexes) -> Columns:
    return {f"{name}_re": values.real, f"{name}_im": values.imag}


def check_target(out: Path | None, *suffixes: str) -> None:
    """Check a file's suffix and directory before the work, which may be long."""
    if out is not None:
        if check_suffix(out, *suffixes) in PICTURES:
            require_extra("matplotlib", "plot")
        check_directory_of(out)


def is_touchstone(out: Path | None) -> bool:
    return out is not None and out.suffix.lower() == TOUCHSTONE


def write_table(out: Path, columns: Columns, key: str, settings: dict[str, Any]) -> None:
    """Write CSV or Parquet. Parquet has the settings under this key of its metadata."""
    with replacing(out) as file:
        if out.suffix.lower() == ".csv":
            _write_csv(columns, file)
            return

        import pyarrow as pa
        import pyarrow.parquet as pq

        pq.write_table(pa.table(columns, metadata={key: as_json(settings)}), file)


def write_touchstone(
    out: Path, comments: list[str], hertz: Reals, impedance_ohm: Complexes, z0_ohm: float
) -> None:
    s11 = reflection(impedance_ohm, z0_ohm)
    if not np.isfinite(s11).all():
        raise InputError("the paper's model is NaN on a pole of this sweep: use --model converged")
    transmission = 4 * z0_ohm * np.abs(impedance_ohm.real) / np.abs(impedance_ohm + z0_ohm) ** 2
    if (is_lost := transmission < _LEAST_TRANSMISSION).any():
        raise InputError(
            f"Touchstone's S11 cannot hold so small a resistance beside the reactance in "
            f"{counted(int(is_lost.sum()), 'row')}, up to {hertz[is_lost].max():g} Hz: write a "
            ".csv or .parquet file, or begin at a higher frequency"
        )

    def lines() -> Iterator[str]:
        yield from (f"! {comment}\n" for comment in comments)
        yield f"# Hz S RI R {z0_ohm!r}\n"
        for row in np.argsort(hertz):
            yield f"{hertz[row]:.17g} {s11[row].real:.17g} {s11[row].imag:.17g}\n"

    with replacing(out) as file:
        file.write("".join(lines()).encode("ascii"))


def as_json(settings: dict[str, Any]) -> str:
    return json.dumps(settings, default=str)


def _write_csv(columns: Columns, file: BinaryIO) -> None:
    text = io.TextIOWrapper(file, "utf-8", newline="", write_through=True)
    rows = zip(*(cells.tolist() for cells in columns.values()), strict=True)
    csv.writer(text, lineterminator="\n").writerows(chain([list(columns)], rows))
    text.detach()
