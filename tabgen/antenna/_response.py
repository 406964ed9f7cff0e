"""How a wire responds to a field, in one form for every model.

I = j/(R0 κ Ω) · Σ Ek·drive[k] / (closed + jZ/(2 R0 Ω)·opened)
"""

from typing import NamedTuple

import numpy as np

from tabgen.antenna._radio import Complexes, Reals
from tabgen.antenna._wire import R0_OHM, Wire


class Response(NamedTuple):
    wire: Wire
    drive: list[Complexes]
    closed: Complexes
    opened: Complexes
    efficiency: Reals | float = 1.0

    def driven(self, field: list[Complexes]) -> Complexes:
        return np.asarray(sum(term * drive for term, drive in zip(field, self.drive, strict=True)))

    def relative_load(self, load_ohm: Complexes) -> Complexes:
        return np.asarray(1j * self.wire.images * load_ohm / (2 * R0_OHM * self.wire.omega))

    def current_in_a(self, load_ohm: Complexes, field: list[Complexes]) -> Complexes:
        scale = R0_OHM * self.wire.omega * self.wire.kappa_per_m
        with np.errstate(invalid="ignore"):
            loaded = self.closed + self.relative_load(load_ohm) * self.opened
            return np.asarray(1j / scale * self.driven(field) / loaded)

    def voltage_in_v(self, field: list[Complexes]) -> Complexes:
        """Give the voltage across open terminals: the short-circuit current times the impedance."""
        scale = self.wire.kappa_per_m * self.wire.images / 2
        with np.errstate(invalid="ignore"):
            return np.asarray(self.driven(field) / self.opened / scale)

    def impedance_in_ohm(self) -> Complexes:
        wire = self.wire
        with np.errstate(invalid="ignore"):
            return np.asarray(-2j * R0_OHM * wire.omega * self.closed / self.opened / wire.images)
