"""Results for a list of lengths, as the commands print or write them."""

import csv
import io
import json
from collections.abc import Iterator
from itertools import chain, compress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._files import check_suffix, replacing
from tabgen._text_table import aligned
from tabgen.antenna import _theory, _validity
from tabgen.antenna._wire import Reals, field_terms, finite, make_wire, wavelength_in_m

FORMAT_VERSION = 1
SUFFIXES = (".csv", ".parquet")
Columns = dict[str, NDArray[Any]]


def sweep(length_m: Reals, setup: dict[str, Any]) -> Columns:
    """`setup` holds the other arguments of `current`."""
    wavelength_m = wavelength_in_m(setup["wavelength"], setup["frequency"])
    wire = make_wire(length_m, setup["radius"], wavelength_m, setup["geometry"], setup["model"])
    load_ohm, field = finite("load", setup["load"]), field_terms(setup["field"])
    response = _theory.respond(wire, len(field))
    current_a = _theory.current_in_a(wire, response, load_ohm, field)
    columns: Columns = {
        "length": length_m,
        "l_over_lambda": wire.l_over_lambda,
        "omega": wire.omega,
    }

    def add_parts(name: str, values: NDArray[np.complex128]) -> None:
        columns[f"{name}_re"], columns[f"{name}_im"] = values.real, values.imag

    add_parts("current", current_a)
    columns["current_abs"] = np.abs(current_a)
    add_parts("impedance", _theory.impedance_in_ohm(wire, response))
    columns["power"] = _theory.power_in_w(current_a, load_ohm)
    if wire.model == "paper" and len(field) == 1:
        for name, values in zip(
            ("B", "d1", "d2"), _theory.conductance_form(wire, response, load_ohm), strict=True
        ):
            add_parts(name, values)
    flags = _validity.flags(wire)
    rows = zip(*(raised.tolist() for raised in flags.values()), strict=True)
    columns["caution"] = np.array([" ".join(compress(flags, row)) for row in rows], dtype=object)
    return columns


def text_lines(columns: Columns) -> Iterator[str]:
    texts = [
        [
            name,
            *(f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in cells.tolist()),
        ]
        for name, cells in columns.items()
    ]
    yield from aligned(list(zip(*texts, strict=True)))
    yield "Units: m, A, Ω, W."
    yield from caution_lines(columns)


def caution_lines(columns: Columns) -> Iterator[str]:
    raised = " ".join(set(columns["caution"])).split()
    return (f"{name}: {why}" for name, why in _validity.EXPLANATIONS.items() if name in raised)


def write(columns: Columns, setup: dict[str, Any], path: Path) -> None:
    is_csv = check_suffix(path, *SUFFIXES) == ".csv"
    with replacing(path) as file:
        if is_csv:
            text = io.TextIOWrapper(file, "utf-8", newline="", write_through=True)
            rows = zip(*(cells.tolist() for cells in columns.values()), strict=True)
            csv.writer(text, lineterminator="\n").writerows(chain([list(columns)], rows))
            text.detach()
        else:
            import pyarrow as pa
            import pyarrow.parquet as pq

            stated = json.dumps({"format_version": FORMAT_VERSION, **setup}, default=str)
            pq.write_table(pa.table(columns, metadata={"tabgen_current": stated}), file)
