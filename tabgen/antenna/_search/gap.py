"""Where the width of the feed gap matters to an antenna's impedance."""

from typing import NamedTuple

import numpy as np

from tabgen.antenna._converged import arms
from tabgen.antenna._problem import Setup
from tabgen.antenna._radio import Complexes, Reals
from tabgen.antenna._sweep import Sweep

TOLERATED_CHANGE = 0.1
# In units of the antenna's own gap.
_WIDTHS = np.array([0.5, 4])


class GapRange(NamedTuple):
    """The impedance at one frequency, with a narrow gap and with a wide one."""

    hertz: float
    gaps_m: Reals
    impedances_ohm: Complexes


def widest_range(setup: Setup, hertz: Reals, impedance_ohm: Complexes) -> GapRange | None:
    """Find the frequency at which the gap matters most; None if it never matters much.

    Another gap acts as a small capacitor across the feed. Its size is found at the first frequency,
    and picks the one to be solved. So a band costs four more solutions, however long it is.
    """
    gaps_m = arms.within_limits_m(setup.gap * _WIDTHS, setup.length)

    def solved(row: int) -> Complexes:
        return Sweep(setup._replace(frequency=hertz[row], gap=gaps_m)).impedance_ohm

    ends = solved(0)
    added_siemens = (1 / ends - 1 / impedance_ohm[0]).imag[:, None] * hertz / hertz[0]
    estimates = 1 / (1 / impedance_ohm + 1j * added_siemens)
    if row := int(np.argmax(_change(estimates, impedance_ohm))):
        ends = solved(row)
    if _change(ends, impedance_ohm[row]) <= TOLERATED_CHANGE:
        return None
    return GapRange(float(hertz[row]), gaps_m, ends)


def _change(ends: Complexes, own: Complexes) -> Reals:
    """Give the relative change of the impedance or of the resistance, whichever is larger."""
    step = ends[1] - ends[0]
    return np.asarray(np.maximum(np.abs(step / own), np.abs(step.real / own.real)))
