"""Run nec2c on a straight wire at a wavelength of one metre."""

import math
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen.antenna import Dipole, Monopole

# NEC-2 takes light to travel at 299.8 m/µs.
_MEGAHERTZ = 299.8
# Its thin-wire kernel needs segments of at least 8 radii, and of at most a tenth of a wavelength.
_LEAST_RADII, _MOST_WAVELENGTHS = 8, 0.1


class Wire(NamedTuple):
    length: float
    omega: float
    geometry: str = "dipole"

    @property
    def radius(self) -> float:
        return 2 * self.length * math.exp(-self.omega / 2)

    @property
    def span(self) -> float:
        return self.length * (2 if self.geometry == "dipole" else 1)

    @property
    def segments(self) -> int:
        """120 a wavelength, at least twenty an arm, and never shorter than NEC allows."""
        most = math.floor(self.length / self.radius / _LEAST_RADII - 0.5)
        arm = min(most, max(20, math.ceil(120 * self.length)))
        count = 2 * arm + 1 if self.geometry == "dipole" else arm
        if self.span / count > _MOST_WAVELENGTHS:
            raise ValueError(f"no segments of {self} are within NEC's limits")
        return count

    @property
    def feed(self) -> int:
        return self.segments // 2 + 1 if self.geometry == "dipole" else 1


class Driven(NamedTuple):
    """The currents that one volt at the feed drives."""

    wire: Wire
    currents: NDArray[np.complex128]

    @property
    def impedance(self) -> complex:
        return complex(1 / self.currents[self.wire.feed - 1])

    def received(self, load: complex, field: tuple[float, float, float]) -> complex:
        """Give the current in a load.

        By reciprocity, the short-circuit current is ∫ field × current.
        """
        wire = self.wire
        step = wire.span / wire.segments
        heights = wire.length - wire.span + step * (np.arange(wire.segments) + 0.5)
        X = math.tau * np.abs(heights)
        shorted = step * np.sum((field[0] + field[1] * X + field[2] * X * X) * self.currents)
        return complex(shorted * self.impedance / (self.impedance + load))


def drive(wire: Wire) -> Driven:
    return Driven(wire, _run(wire, [f"EX 0 1 {wire.feed} 0 1 0"]))


def receive_plane_wave(wire: Wire, load: complex, angle: float = 90) -> complex:
    """Give the current in a dipole's load, for 1 V/m arriving at this angle to the wire."""
    loading = f"LD 4 1 {wire.feed} {wire.feed} {load.real} {load.imag}"
    # NEC's field points along θ, which is down the wire.
    return -complex(_run(wire, [loading, f"EX 1 1 1 0 {angle} 0 0"])[wire.feed - 1])


def listing(deck: list[str]) -> str:
    with tempfile.TemporaryDirectory() as directory:
        Path(directory, "in").write_text("\n".join(deck) + "\n")
        subprocess.run(["nec2c", "-i", "in", "-o", "out"], cwd=directory, check=True)
        return Path(directory, "out").read_text()


def _run(wire: Wire, cards: list[str]) -> NDArray[np.complex128]:
    ends = f"0 0 {wire.length - wire.span:.9g} 0 0 {wire.length:.9g}"
    deck = [
        "CE",
        f"GW 1 {wire.segments} {ends} {wire.radius:.9g}",
        *(["GE 0"] if wire.geometry == "dipole" else ["GE 1", "GN 1"]),
        f"FR 0 1 0 0 {_MEGAHERTZ} 0",
        *cards,
        "XQ",
        "EN",
    ]
    return _currents(deck, wire.segments)


def _currents(deck: list[str], segments: int) -> NDArray[np.complex128]:
    currents = listing(deck).partition("CURRENTS AND LOCATION")[2]
    rows = [row for row in map(str.split, currents.splitlines()) if row and row[0].isdigit()]
    return np.array([complex(float(row[-4]), float(row[-3])) for row in rows[:segments]])


def _real_wire(
    span_m: float, radius_m: float, hertz: float, is_dipole: bool, segments: int
) -> list[str]:
    """Give the cards that describe a wire of any size, and its frequency."""
    bottom = -span_m / 2 if is_dipole else 0
    return [
        "CE",
        f"GW 1 {segments} 0 0 {bottom:.9g} 0 0 {bottom + span_m:.9g} {radius_m:.9g}",
        *(["GE 0"] if is_dipole else ["GE 1", "GN 1"]),
        f"FR 0 1 0 0 {hertz / 299_792_458 * _MEGAHERTZ:.9g} 0",
    ]


def along(
    antenna: Dipole | Monopole, hertz: float, segments: int, load: complex, angle: float
) -> tuple[NDArray[np.float64], NDArray[np.complex128], NDArray[np.complex128]]:
    """Give the segments' middles, the currents that 1 V drives, and those in a field of 1 V/m."""
    is_dipole = isinstance(antenna, Dipole)
    span_m = antenna.total_length if isinstance(antenna, Dipole) else antenna.height
    feed, bottom = (segments // 2 + 1, -span_m / 2) if is_dipole else (1, 0)
    deck = _real_wire(span_m, antenna.radius, hertz, is_dipole, segments)
    if antenna.conductivity:
        deck.append(f"LD 5 0 0 0 {antenna.conductivity}")

    driven = _currents([*deck, f"EX 0 1 {feed} 0 1 0", "XQ", "EN"], segments)
    wave = [f"LD 4 1 {feed} {feed} {load.real} {load.imag}", f"EX 1 1 1 0 {angle} 0 0", "XQ", "EN"]
    # NEC's field points down the wire, and over ground it is half of tabgen's.
    received = _currents([*deck, *wave], segments) * (-1 if is_dipole else -0.5)
    return bottom + span_m * (np.arange(segments) + 0.5) / segments, driven, received


def radiate(
    span_m: float, radius_m: float, hertz: float, geometry: str, loss_card: str | None
) -> tuple[NDArray[np.float64], float]:
    """Give the gain in dBi at 10°, 20°, … 90° from a wire of any size, and the efficiency."""
    is_dipole = geometry == "dipole"
    deck = [
        *_real_wire(span_m, radius_m, hertz, is_dipole, 81),
        *([loss_card] if loss_card else []),
        f"EX 0 1 {41 if is_dipole else 1} 0 1 0",
        "RP 0 9 1 1000 10 0 10 0",
        "EN",
    ]
    budget, _, pattern = listing(deck).partition("RADIATION PATTERNS")
    rows = [row for row in map(str.split, pattern.splitlines()) if row and row[0][0].isdigit()]
    percent = budget.partition("EFFICIENCY")[2].split()[1]
    return np.array([float(row[4]) for row in rows[:9]]), float(percent) / 100
