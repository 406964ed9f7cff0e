"""Lumped circuits: resistors, capacitors and coils, in series and in parallel."""

import math
from typing import Any, NamedTuple

import numpy as np

from tabgen.antenna._radio import Complexes

SERIES, PARALLEL = "+", "||"


class Part(NamedTuple):
    """A fixed impedance, a capacitor or a coil, by its unit: Ω, F or H."""

    value: complex
    unit: str = "Ω"

    @property
    def parts(self) -> list["Part"]:
        return [self]

    @property
    def follows_frequency(self) -> bool:
        return self.unit != "Ω"

    @property
    def is_resistive(self) -> bool:
        return not self.follows_frequency and 0 < self.value.real < math.inf

    @property
    def is_reactive(self) -> bool:
        return self.follows_frequency or self.value.imag != 0

    def impedance_ohm(self, hertz: Any) -> Any:
        if not self.follows_frequency:
            return self.value
        product = 1j * math.tau * hertz * self.value.real
        return product if self.unit == "H" else _reciprocal(product)


class Circuit(NamedTuple):
    """Loads in series or in parallel."""

    joint: str
    members: tuple["Load", ...]

    @property
    def parts(self) -> list[Part]:
        return [part for member in self.members for part in member.parts]

    @property
    def follows_frequency(self) -> bool:
        return any(part.follows_frequency for part in self.parts)

    def impedance_ohm(self, hertz: Any) -> Any:
        impedances = [member.impedance_ohm(hertz) for member in self.members]
        if self.joint == SERIES:
            return sum(impedances)
        return _reciprocal(sum(map(_reciprocal, impedances)))


Load = Part | Circuit


def has_series_reactance(load: Load) -> bool:
    """Say whether a reactance in series takes a share of the load's voltage from its resistance."""
    if isinstance(load, Circuit) and load.joint == PARALLEL:
        return any(map(has_series_reactance, load.members))
    parts = load.parts
    return any(part.is_resistive for part in parts) and any(part.is_reactive for part in parts)


def resistance_ohm(load: Load, hertz: Any) -> Any:
    """Give the resistance that takes the load's power: its one resistor, or else Re Z."""
    resistors = [part for part in load.parts if part.is_resistive]
    return resistors[0].value.real if len(resistors) == 1 else np.real(load.impedance_ohm(hertz))


def _reciprocal(values: Any) -> Complexes:
    """Give 1/z, which turns a short circuit into an open one and back."""
    z = np.asarray(values, complex)
    with np.errstate(all="ignore"):
        return np.where(z == 0, np.inf, np.where(np.isinf(z), 0, 1 / z))
