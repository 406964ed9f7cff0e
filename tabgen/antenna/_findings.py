"""What `tabgen antenna` finds out, as columns and settings."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.progress import Progress
from tabgen.antenna import Dipole, Monopole
from tabgen.antenna._circuits import Load, has_series_reactance, resistance_ohm
from tabgen.antenna._files import Columns, OnePort, Output, complex_columns, finite_or_none
from tabgen.antenna._loads import in_words
from tabgen.antenna._radio import Complexes, Reals, decibels, positive
from tabgen.antenna._search.matching import MatchedStretch, stretches
from tabgen.antenna._search.resonance import antiresonances_hz, resonances_hz
from tabgen.antenna._sweep import Sweep

# A larger load is no different from an open circuit, and could overflow.
_OPEN_ABOVE_OHM = 1e100


class Question(NamedTuple):
    """What was asked about an antenna."""

    antenna: Dipole | Monopole
    hertz: Reals
    # In degrees.
    angles: Reals
    load: Load
    # A peak value, or None if no signal is asked for.
    field_v_per_m: float | None
    z0_ohm: float
    # In series between the antenna and the load.
    match: Load | None = None

    def match_ohm(self, hertz: Reals) -> Any:
        return 0 if self.match is None else self.match.impedance_ohm(hertz)

    def load_ohm(self, hertz: Reals) -> Complexes:
        """Give the load at each of these frequencies. It is infinite for an open circuit."""
        ohms = np.broadcast_to(self.load.impedance_ohm(hertz), hertz.shape).astype(complex)
        is_open = np.maximum(np.abs(ohms.real), np.abs(ohms.imag)) > _OPEN_ABOVE_OHM
        return np.where(is_open, math.inf, ohms)


class InTheBand(NamedTuple):
    """What is sought from the lowest to the highest frequency."""

    resonances_hz: Reals
    antiresonances_hz: Reals
    # These two are seen through the matching circuit, if there is one.
    tuned_hz: Reals
    stretches: list[MatchedStretch]


class Findings(NamedTuple):
    """The answers. The columns have a row for each frequency and angle."""

    asked: Question
    columns: Columns
    # None for one frequency.
    band: InTheBand | None

    def by_row(self, name: str) -> Complexes:
        """Give an impedance from its two columns."""
        return np.asarray(self.columns[f"{name}_re"] + 1j * self.columns[f"{name}_im"])

    def by_frequency(self, name: str) -> Complexes:
        """Give an impedance once for each frequency, as it is the same at every angle."""
        return self.by_row(name)[:: len(self.asked.angles)]


def find(asked: Question, progress: Progress) -> Findings:
    antenna, band_hz = asked.antenna, positive("frequency", asked.hertz)
    hertz, angles = np.repeat(band_hz, len(asked.angles)), np.tile(asked.angles, len(band_hz))
    load_ohm, field = asked.load_ohm(hertz), asked.field_v_per_m or 1
    given = {"angle": angles, "load": load_ohm, "field": field, "z0": asked.z0_ohm}
    sweep = antenna._sweep(hertz, progress, allows_open=True, match=asked.match_ohm(hertz), **given)

    columns = {"frequency": hertz} | ({"angle": angles} if len(asked.angles) > 1 else {})
    columns |= complex_columns("impedance", sweep.impedance_ohm)
    columns["swr"] = sweep.swr
    columns["gain"] = sweep.gain_dbi
    columns["efficiency"] = np.asarray(sweep.response.efficiency)
    columns["effective_length"] = sweep.effective_length_m
    columns["antenna_factor"] = sweep.antenna_factor_db
    if asked.field_v_per_m is not None:
        columns |= _signal(sweep, np.isinf(load_ohm), asked.field_v_per_m)
    if asked.load.follows_frequency:
        columns |= complex_columns("load", load_ohm)

    if asked.match is not None:
        columns |= complex_columns("matched", sweep.matched_ohm)
    if asked.field_v_per_m is not None and has_series_reactance(asked.load):
        # The mean power is V²/2R.
        squared_volts = 2 * columns["power"] * resistance_ohm(asked.load, hertz)
        columns["resistance_voltage_abs"] = np.sqrt(squared_volts)
    return Findings(asked, columns, _search(asked, progress) if len(band_hz) > 1 else None)


def _search(asked: Question, progress: Progress) -> InTheBand:
    ends = asked.hertz[0], asked.hertz[-1]
    bare, matched = (asked.antenna._tunable(progress, each) for each in (None, asked.match))
    resonances = resonances_hz(bare, *ends)
    tuned = resonances if asked.match is None else resonances_hz(matched, *ends)
    below_limit = stretches(matched, asked.hertz, tuned, asked.z0_ohm)
    return InTheBand(resonances, antiresonances_hz(bare, *ends), tuned, below_limit)


def _signal(sweep: Sweep, is_open: NDArray[np.bool_], field_v_per_m: float) -> Columns:
    current_a = np.where(is_open, 0, np.abs(sweep.current_a))
    power_w = np.where(is_open, 0, sweep.power_w)
    open_voltage_v = field_v_per_m * sweep.effective_length_m
    return {
        "voltage_abs": np.where(is_open, open_voltage_v, current_a * np.abs(sweep.load_ohm)),
        "current_abs": current_a,
        "power": power_w,
        "power_dbm": decibels(power_w) + 30,
    }


def as_output(found: Findings) -> Output:
    asked = found.asked
    impedance_ohm = found.by_frequency("impedance" if asked.match is None else "matched")
    port = OnePort(asked.hertz, impedance_ohm, asked.z0_ohm)
    return Output("tabgen_antenna", settings(found), found.columns, port)


def settings(found: Findings) -> dict[str, Any]:
    """Give everything but the rows, in SI units."""
    asked, antenna = found.asked, found.asked.antenna
    if isinstance(antenna, Dipole):
        shape = {"geometry": "dipole", "ground": "free space", "total_length": antenna.total_length}
    else:
        shape = {"geometry": "monopole", "ground": "perfect ground", "height": antenna.height}
    return {
        **shape,
        "radius": antenna.radius,
        "gap": antenna.gap,
        "conductivity": antenna.conductivity,
        "angle": float(asked.angles[0]) if len(asked.angles) == 1 else None,
        **_load_settings(asked),
        "field": asked.field_v_per_m,
        "z0": asked.z0_ohm,
        **({} if asked.match is None else {"match": in_words(asked.match)}),
        **_band_settings(found.band),
    }


def _band_settings(band: InTheBand | None) -> dict[str, Any]:
    if band is None:
        return {"resonances": None}
    return {
        "resonances": band.resonances_hz.tolist(),
        "antiresonances": band.antiresonances_hz.tolist(),
        "swr_below_2": band.stretches,
    }


def _load_settings(asked: Question) -> dict[str, Any]:
    """Give the load in ohms, unless it varies from row to row, and a circuit in words too."""
    ohms = complex(asked.load_ohm(asked.hertz)[0])
    fixed = {"load_re": finite_or_none(ohms.real), "load_im": ohms.imag}
    if not asked.load.follows_frequency:
        return fixed
    return (fixed if len(asked.hertz) == 1 else dict.fromkeys(fixed)) | {
        "load": in_words(asked.load)
    }
