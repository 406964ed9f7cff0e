"""The columns of `current` and `optimum`, and how they are printed or written."""

from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from tabgen._common.errors import printable
from tabgen.antenna._files import Columns, OnePort, Output, complex_columns
from tabgen.antenna._quantities import with_prefix
from tabgen.antenna._radio import CAUTIONS, SPEED_OF_LIGHT, Reals
from tabgen.antenna._sweep import Sweep
from tabgen.cli.antenna.data_sheet import monopole_field_in_words
from tabgen.cli.terminal import print_columns, print_wrapped

_UNITS = {"frequency": "Hz", "length": "m", "current_re": "A", "voltage_re": "V"}
_UNITS |= {"impedance_re": "Ω", "power": "W"}
_MODELS = {
    "converged": "converged, for a perfect wire",
    "ratio": "ratio, the first-order theory of 1944 with (7) corrected, which can be far off",
    "paper": "paper, equation (5) of 1944 with (7) corrected, which can be far off",
}
_SETTINGS = "radius wavelength frequency load field geometry model gap angle"


def columns_of(sweep: Sweep, load_ohm: Any, with_swr: bool = False) -> Columns:
    """Give every column. Without a load there is no signal."""
    wire = sweep.wire
    columns = {"frequency": _hertz(sweep)} if np.ndim(sweep.setup.wavelength_in_m()) else {}
    columns |= {"length": wire.length_m, "l_over_lambda": wire.l_over_lambda, "omega": wire.omega}

    if np.ndim(load_ohm):
        columns |= complex_columns("load", load_ohm)
    has_current = load_ohm is not None and not np.isinf(load_ohm).all()
    if load_ohm is not None:
        name = "current" if has_current else "voltage"
        signal = sweep.current_a if has_current else sweep.open_voltage_v
        columns |= complex_columns(name, signal) | {f"{name}_abs": np.abs(signal)}
    columns |= complex_columns("impedance", sweep.impedance_ohm)
    if has_current:
        columns["power"] = sweep.power_w
    if has_current and wire.model == "paper" and len(sweep.field) == 1:
        for name, values in zip(("B", "d1", "d2"), sweep.paper_terms, strict=True):
            columns |= complex_columns(name, values)
    if with_swr:
        columns["swr"] = sweep.swr

    flags = ({} if load_ohm is None else sweep.current_cautions()) | sweep.impedance_cautions()
    rows = zip(*(raised.tolist() for raised in flags.values()), strict=True)
    columns["caution"] = np.array([" ".join(compress(flags, row)) for row in rows], dtype=object)
    return columns


def deliver(sweep: Sweep, columns: Columns, load_ohm: Any, out: Path | None) -> None:
    """Print the columns or write them, and then say what was computed."""
    if out is None:
        _print(columns)
    else:
        _as_output(sweep, columns, load_ohm).write(out)
        print(f"wrote {printable(str(out))}")

    print_wrapped(_geometry_in_words(sweep))
    if sweep.wire.images == 2:
        field = sweep.setup.field
        is_one_field = load_ohm is not None and not isinstance(field, tuple)
        print_wrapped(monopole_field_in_words(abs(field) if is_one_field else None))
    print_wrapped(f"Model: {_MODELS[sweep.wire.model]}.")
    print_wrapped("For a wire's loss, gain and resonance, use tabgen antenna.")
    raised = " ".join(set(columns["caution"])).split()
    for name in (name for name in CAUTIONS if name in raised):
        print_wrapped(f"{name}: {CAUTIONS[name]}; use --model converged")


def plot_title(sweep: Sweep, columns: Columns) -> str:
    wire, setup = sweep.wire, sweep.setup
    if "frequency" in columns:
        fixed = f"{'2 × ' if wire.images == 1 else ''}{wire.length_m[0]:.6g} m"
    else:
        fixed = with_prefix(_hertz(sweep)[0], "Hz")
    if np.size(setup.radius) > 1:
        thickness = f"Ω = {wire.omega[0]:.6g}"
    else:
        thickness = f"radius {with_prefix(wire.radius_m[0], 'm')}"
    return f"{setup.geometry.capitalize()}, {fixed}, {thickness}: {wire.model} model"


def _hertz(sweep: Sweep) -> Reals:
    given = sweep.setup.frequency
    hertz = SPEED_OF_LIGHT / sweep.wire.wavelength_m if given is None else given
    return np.broadcast_to(hertz, sweep.shape)


def _geometry_in_words(sweep: Sweep) -> str:
    def span(lengths_m: Reals) -> str:
        least, most = f"{lengths_m.min():.6g}", f"{lengths_m.max():.6g}"
        return f"{least} m" if least == most else f"{least} to {most} m"

    lengths_m = sweep.wire.length_m
    if sweep.wire.images == 2:
        return f"Geometry: a monopole over perfect ground, {span(lengths_m)} high."
    return (
        f"Geometry: a dipole in free space, of total length {span(2 * lengths_m)}; "
        "`length` is one arm."
    )


def _print(columns: Columns) -> None:
    texts = []
    for name, cells in columns.items():
        # Neighbouring frequencies may differ only in their later digits.
        style = ".10g" if name == "frequency" else ".6g"
        texts.append([format(x, style) if isinstance(x, float) else str(x) for x in cells.tolist()])
    print_columns(list(columns), [list(zip(*texts, strict=True))])
    print(f"Units: {', '.join(unit for name, unit in _UNITS.items() if name in columns)}.")


def _as_output(sweep: Sweep, columns: Columns, load_ohm: Any) -> Output:
    given = sweep.setup._asdict() | {"load": load_ohm}
    if np.size(sweep.setup.radius) == 1:
        given["radius"] = float(sweep.wire.radius_m[0])
    # What is swept has a column instead.
    settings = {
        name: None if isinstance(given[name], np.ndarray) else given[name]
        for name in _SETTINGS.split()
    }
    remark = f"length {columns['length'][0]} m"
    port = OnePort(_hertz(sweep), sweep.impedance_ohm, float(sweep.z0_ohm), [remark])
    return Output("tabgen_current", settings, columns, port)
