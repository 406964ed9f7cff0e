"""Print a sweep of the antenna, or write it as CSV, Parquet or Touchstone."""

import csv
import io
import json
import shutil
import sys
import textwrap
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import BinaryIO

import numpy as np

from tabgen._errors import FileError, InputError, printable
from tabgen._files import check_suffix, replacing
from tabgen.antenna import _Sweep
from tabgen.cli.terminal import print_columns

FORMAT_VERSION = 1
METADATA_KEY = "tabgen_current"
TABLES, TOUCHSTONE = (".csv", ".parquet"), ".s1p"
_UNITS = {"frequency": "Hz", "length": "m", "current_re": "A", "voltage_re": "V"}
_UNITS |= {"impedance_re": "Ω", "power": "W"}


def check_target(out: Path | None, *suffixes: str) -> None:
    """Before the work, which may be long."""
    if out is not None:
        check_suffix(out, *suffixes)
        if not out.parent.is_dir():
            raise FileError(f"cannot write {out}: there is no directory {out.parent}")


def deliver(sweep: _Sweep, out: Path | None, z0_ohm: float = 50) -> None:
    if out is None:
        _print(sweep)
    else:
        with replacing(out) as file:
            if out.suffix.lower() == TOUCHSTONE:
                file.write("".join(_touchstone_lines(sweep, z0_ohm)).encode("ascii"))
            else:
                (_write_csv if out.suffix.lower() == ".csv" else _write_parquet)(sweep, file)
        print(f"wrote {printable(str(out))}")
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
    for name, sentence in sweep.cautions():
        print(textwrap.fill(f"{name}: {sentence}", width, break_on_hyphens=False))


def _print(sweep: _Sweep) -> None:
    texts = []
    for name, cells in sweep.columns.items():
        # Neighbouring frequencies may differ only in their later digits.
        style = ".10g" if name == "frequency" else ".6g"
        texts.append([format(x, style) if isinstance(x, float) else str(x) for x in cells.tolist()])
    print_columns(list(sweep.columns), [list(zip(*texts, strict=True))])
    print(f"Units: {', '.join(unit for name, unit in _UNITS.items() if name in sweep.columns)}.")


def _settings(sweep: _Sweep) -> str:
    """As JSON. What is swept has a column instead."""
    given = sweep.setup._asdict()
    del given["length"]
    fixed = {
        name: None if isinstance(value, np.ndarray) else value for name, value in given.items()
    }
    return json.dumps({"format_version": FORMAT_VERSION, **fixed}, default=str)


def _write_csv(sweep: _Sweep, file: BinaryIO) -> None:
    text = io.TextIOWrapper(file, "utf-8", newline="", write_through=True)
    rows = zip(*(cells.tolist() for cells in sweep.columns.values()), strict=True)
    csv.writer(text, lineterminator="\n").writerows(chain([list(sweep.columns)], rows))
    text.detach()


def _write_parquet(sweep: _Sweep, file: BinaryIO) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    pq.write_table(pa.table(sweep.columns, metadata={METADATA_KEY: _settings(sweep)}), file)


def _touchstone_lines(sweep: _Sweep, z0_ohm: float) -> Iterator[str]:
    reflection, frequencies = sweep.reflection(z0_ohm), sweep.frequency_hz
    if not np.isfinite(reflection).all():
        raise InputError("the paper's model is NaN on a pole of this sweep: use --model converged")
    yield f"! {METADATA_KEY} {_settings(sweep)}\n"
    yield f"! length {sweep.columns['length'][0]} m\n"
    yield f"# Hz S RI R {z0_ohm!r}\n"
    for row in np.argsort(frequencies):
        yield f"{frequencies[row]:.17g} {reflection[row].real:.17g} {reflection[row].imag:.17g}\n"
