"""Write an antenna's results as CSV, Parquet, Touchstone or JSON."""

import csv
import io
import json
import math
from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import InputError, counted, require_extra
from tabgen._common.files import PICTURES, check_directory_of, check_suffix, replacing
from tabgen.antenna._radio import Complexes, Reals, reflection

FORMAT_VERSION = 1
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


class OnePort(NamedTuple):
    """What a Touchstone file holds: an impedance at each frequency, and the line's."""

    hertz: Reals
    impedance_ohm: Complexes
    z0_ohm: float
    remarks: Sequence[str] = ()


class Output(NamedTuple):
    """Results in the form in which every command stores them."""

    # The name of the format, under which Parquet and Touchstone keep the settings.
    key: str
    settings: dict[str, Any]
    columns: Columns
    port: OnePort | None = None

    @property
    def _versioned_settings(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, **self.settings}

    def write(self, out: Path) -> None:
        settings = json.dumps(self._versioned_settings, default=str)
        with replacing(out) as file:
            if self.port and is_touchstone(out):
                _write_touchstone(self.port, f"{self.key} {settings}", file)
            elif out.suffix.lower() == ".csv":
                _write_csv(self.columns, file)
            else:
                _write_parquet(self.columns, {self.key: settings}, file)

    def as_json(self) -> str:
        cells = (map(finite_or_none, column.tolist()) for column in self.columns.values())
        rows = [dict(zip(self.columns, row, strict=True)) for row in zip(*cells, strict=True)]
        return json.dumps(self._versioned_settings | {"rows": rows}, indent=1, allow_nan=False)


def finite_or_none(number: float) -> float | None:
    """Replace an infinity by None, as JSON has no infinity."""
    return number if math.isfinite(number) else None


def _write_parquet(columns: Columns, metadata: dict[str, str], file: BinaryIO) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    pq.write_table(pa.table(columns, metadata=metadata), file)


def _write_touchstone(port: OnePort, comment: str, file: BinaryIO) -> None:
    hertz, impedance_ohm, z0_ohm, remarks = port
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

    lines = [*(f"! {each}" for each in (comment, *remarks)), f"# Hz S RI R {z0_ohm!r}"]
    for row in np.argsort(hertz):
        lines.append(f"{hertz[row]:.17g} {s11[row].real:.17g} {s11[row].imag:.17g}")
    file.write("\n".join([*lines, ""]).encode("ascii"))


def _write_csv(columns: Columns, file: BinaryIO) -> None:
    text = io.TextIOWrapper(file, "utf-8", newline="", write_through=True)
    rows = zip(*(cells.tolist() for cells in columns.values()), strict=True)
    csv.writer(text, lineterminator="\n").writerows(chain([list(columns)], rows))
    text.detach()
