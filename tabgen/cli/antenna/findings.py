"""What `tabgen antenna` finds out, as columns and as JSON."""

import math
from typing import Any, NamedTuple

import numpy as np

from tabgen.antenna import Dipole, Monopole
from tabgen.antenna._radio import Reals, power_in_w, standing_wave_ratio
from tabgen.cli.antenna.sweep import Columns, complex_columns

FORMAT_VERSION = 1
Wire = Dipole | Monopole


class Question(NamedTuple):
    """The field is a peak value, or None if no signal is asked for. The load may be infinite."""

    hertz: Reals
    angle: float
    load_ohm: complex
    field_v_per_m: float | None
    z0_ohm: float


class Report(NamedTuple):
    wire: Wire
    question: Question
    columns: Columns
    # Between the lowest and the highest frequency. None if there is only one.
    resonances_hz: Reals | None


def answer(wire: Wire, question: Question) -> Report:
    hertz, angle = question.hertz, question.angle
    # An antenna keeps its last fit only, so what needs no angle is asked for first.
    impedance_ohm, efficiency = wire.impedance(hertz), wire.efficiency(hertz)
    columns = {"frequency": hertz} | complex_columns("impedance", impedance_ohm)
    columns["swr"] = standing_wave_ratio(impedance_ohm, question.z0_ohm)
    columns["gain"] = wire.gain(hertz, angle)
    columns["efficiency"] = efficiency
    columns["effective_length"] = wire.effective_length(hertz, angle)
    columns["antenna_factor"] = wire.antenna_factor(hertz, question.load_ohm, angle)

    if (field := question.field_v_per_m) is not None:
        columns |= _signal(wire, question, field, columns["effective_length"])
    resonances_hz = wire.resonances(hertz[0], hertz[-1]) if len(hertz) > 1 else None
    return Report(wire, question, columns, resonances_hz)


def _signal(wire: Wire, question: Question, field: float, effective_length_m: Reals) -> Columns:
    load_ohm = question.load_ohm
    if np.isinf(load_ohm):
        voltage_v = field * effective_length_m
        current_a = power_w = np.zeros_like(voltage_v)
    else:
        current_a = np.abs(wire.current(question.hertz, load_ohm, field, question.angle))
        voltage_v, power_w = current_a * abs(load_ohm), power_in_w(current_a, load_ohm)

    with np.errstate(divide="ignore"):
        power_dbm = 10 * np.log10(power_w) + 30
    return {
        "voltage_abs": voltage_v,
        "current_abs": current_a,
        "power": power_w,
        "power_dbm": power_dbm,
    }


def settings(report: Report) -> dict[str, Any]:
    """All but the rows, in SI units."""
    wire, question = report.wire, report.question
    if isinstance(wire, Dipole):
        shape = {"geometry": "dipole", "ground": "free space", "total_length": wire.total_length}
    else:
        shape = {"geometry": "monopole", "ground": "perfect ground", "height": wire.height}
    load_ohm, resonances_hz = question.load_ohm, report.resonances_hz
    return {
        "format_version": FORMAT_VERSION,
        **shape,
        "radius": wire.radius,
        "gap": wire.gap,
        "conductivity": wire.conductivity,
        "angle": question.angle,
        "load_re": _finite_or_none(load_ohm.real),
        "load_im": load_ohm.imag,
        "field": question.field_v_per_m,
        "z0": question.z0_ohm,
        "resonances": None if resonances_hz is None else resonances_hz.tolist(),
    }


def as_document(report: Report) -> dict[str, Any]:
    cells = (map(_finite_or_none, column.tolist()) for column in report.columns.values())
    rows = [dict(zip(report.columns, row, strict=True)) for row in zip(*cells, strict=True)]
    return settings(report) | {"rows": rows}


def _finite_or_none(number: float) -> float | None:
    """JSON has no infinity."""
    return number if math.isfinite(number) else None
