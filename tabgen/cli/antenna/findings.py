"""What `tabgen antenna` finds out, as columns and as JSON."""

import math
from typing import Any, NamedTuple

import numpy as np

from tabgen._progress import Progress
from tabgen.antenna import Dipole, Monopole
from tabgen.antenna._radio import Reals, decibels
from tabgen.antenna._sweep import Sweep
from tabgen.cli.antenna.files import Columns, complex_columns

FORMAT_VERSION = 1


class Findings(NamedTuple):
    """What was asked about an antenna, and the answers."""

    antenna: Dipole | Monopole
    hertz: Reals
    angle: float
    # It may be infinite.
    load_ohm: complex
    # A peak value, or None if no signal is asked for.
    field_v_per_m: float | None
    z0_ohm: float
    columns: Columns
    # Between the lowest and the highest frequency. None if there is only one.
    resonances_hz: Reals | None


def find(
    antenna: Dipole | Monopole,
    hertz: Reals,
    angle: float,
    load_ohm: complex,
    field_v_per_m: float | None,
    z0_ohm: float,
    progress: Progress,
) -> Findings:
    asked = {"angle": angle, "load": load_ohm, "field": field_v_per_m or 1, "z0": z0_ohm}
    sweep = antenna._sweep(hertz, progress, allows_open=True, **asked)
    columns = {"frequency": hertz} | complex_columns("impedance", sweep.impedance_ohm)
    columns["swr"] = sweep.swr
    columns["gain"] = sweep.gain_dbi
    columns["efficiency"] = np.asarray(sweep.response.efficiency)
    columns["effective_length"] = sweep.effective_length_m
    columns["antenna_factor"] = sweep.antenna_factor_db
    if field_v_per_m is not None:
        columns |= _signal(sweep, load_ohm, field_v_per_m)

    resonances_hz = antenna._resonances(hertz[0], hertz[-1], progress) if len(hertz) > 1 else None
    return Findings(antenna, hertz, angle, load_ohm, field_v_per_m, z0_ohm, columns, resonances_hz)


def _signal(sweep: Sweep, load_ohm: complex, field_v_per_m: float) -> Columns:
    if np.isinf(load_ohm):
        voltage_v = field_v_per_m * sweep.effective_length_m
        current_a = power_w = np.zeros_like(voltage_v)
    else:
        current_a, power_w = np.abs(sweep.current_a), sweep.power_w
        voltage_v = current_a * abs(load_ohm)

    return {
        "voltage_abs": voltage_v,
        "current_abs": current_a,
        "power": power_w,
        "power_dbm": decibels(power_w) + 30,
    }


def settings(found: Findings) -> dict[str, Any]:
    """Give everything but the rows, in SI units."""
    antenna = found.antenna
    if isinstance(antenna, Dipole):
        shape = {"geometry": "dipole", "ground": "free space", "total_length": antenna.total_length}
    else:
        shape = {"geometry": "monopole", "ground": "perfect ground", "height": antenna.height}
    load_ohm, resonances_hz = found.load_ohm, found.resonances_hz
    return {
        "format_version": FORMAT_VERSION,
        **shape,
        "radius": antenna.radius,
        "gap": antenna.gap,
        "conductivity": antenna.conductivity,
        "angle": found.angle,
        "load_re": _finite_or_none(load_ohm.real),
        "load_im": load_ohm.imag,
        "field": found.field_v_per_m,
        "z0": found.z0_ohm,
        "resonances": None if resonances_hz is None else resonances_hz.tolist(),
    }


def as_document(found: Findings) -> dict[str, Any]:
    cells = (map(_finite_or_none, column.tolist()) for column in found.columns.values())
    rows = [dict(zip(found.columns, row, strict=True)) for row in zip(*cells, strict=True)]
    return settings(found) | {"rows": rows}


def _finite_or_none(number: float) -> float | None:
    """Replace an infinity by None, as JSON has no infinity."""
    return number if math.isfinite(number) else None
