"""`Dipole` beside King's figures, with other gaps, and with loss on a finer mesh."""

import math
from collections.abc import Iterator

import numpy as np

from tabgen._common.progress import SILENT
from tabgen.antenna import Dipole
from tabgen.antenna._converged import along
from tabgen.antenna._converged.arms import make_arms
from tabgen.antenna._converged.galerkin import drive
from tabgen.antenna._converged.mesh import Arm
from tabgen.antenna._problem import Setup
from tabgen.antenna._radio import SPEED_OF_LIGHT, radius_for
from tabgen.antenna._sweep import Sweep
from tabgen.antenna._wire import R0_OHM
from validation.manual import markdown_table

# By Ω: the second-order King–Middleton impedance at l/λ = ¼, as public test suites quote it.
KING_OHM = {20: 78.1 + 43.6j, 15: 81.5 + 43.4j, 12.5: 84.3 + 43.0j}
# The total length, the diameter, the frequency in MHz, and a narrow and a wide gap.
_GAPS = {
    "half-wave wire": (20.5, 0.002, 7.1, 0.001, 0.05),
    "full-wave wire": (20.5, 0.002, 14.2, 0.001, 0.05),
    "short wire": (1, 0.002, 10, 0.001, 0.05),
    "half-wave tube": (0.976, 0.006, 145, 0.003, 0.045),
    "full-wave tube": (1.8, 0.006, 145, 0.003, 0.045),
}
_ANGLES = np.arange(1, 91)
# The gain is compared down to this far below its greatest.
_DEPTH_DB = 20


def _ohms(impedance: complex, places: int) -> str:
    sign = "−" if impedance.imag < 0 else "+"
    return f"{impedance.real:.{places}f} {sign} j{abs(impedance.imag):.{places}f}"


def _beside_king(omega: float) -> list[str]:
    king = KING_OHM[omega]
    found = Dipole(0.5, radius=radius_for(omega, 0.25)).impedance(SPEED_OF_LIGHT)
    return [f"{omega:g}", _ohms(king, 1), _ohms(found, 2), f"{100 * abs(found / king - 1):.1f} %"]


def _with_other_gaps(name: str) -> list[str]:
    length, diameter, megahertz, *gaps = _GAPS[name]
    usual, *others = (
        Dipole(length, diameter=diameter, gap=gap).impedance(1e6 * megahertz)
        for gap in (None, *gaps)
    )
    changes = [
        f"{100 * abs(other / usual - 1):.1f} % at {1000 * gap:g} mm"
        for gap, other in zip(gaps, others, strict=True)
    ]
    wire = f"{name}: {length:g} m × {1000 * diameter:g} mm, {megahertz:g} MHz"
    return [wire, _ohms(usual, 1), *changes]


def lossy_mesh_errors(draws: np.random.Generator) -> list[float]:
    """Give a random dipole's errors in impedance, resistance, efficiency and gain in dB."""
    length = 10 ** draws.uniform(-5, 0) if draws.random() < 0.6 else draws.uniform(0.2, 11)
    radius = min(length / 20, 1 / 80) * 10 ** draws.uniform(-5, 0)
    # From a good conductor to the limit on an arm's resistance, or to that on σ/(ω ε0).
    conductivity = max(length / (math.pi * radius**2) / 10 ** draws.uniform(-3, 5), 1.67)
    dipole = Dipole(2 * length, radius=radius, conductivity=conductivity)
    arm = Arm(math.tau * length, math.tau * radius, math.tau * dipole.gap, conductivity / math.tau)
    finer = drive(arm, splits=2)

    impedance, true_impedance = dipole.impedance(SPEED_OF_LIGHT), 1 / finer.admittance
    integrals = np.array([finer.drives(angle, 1)[0] for angle in np.radians(_ANGLES)])
    # (W11), with h from (W5) and (W10).
    true_gain = 10 * np.log10(4 * R0_OHM * np.abs(integrals) ** 2 / finer.admittance.real)
    is_strong = true_gain > true_gain.max() - _DEPTH_DB
    return [
        abs(impedance / true_impedance - 1),
        abs(impedance.real / true_impedance.real - 1),
        abs(dipole.efficiency(SPEED_OF_LIGHT) / finer.efficiency - 1),
        np.abs(dipole.gain(SPEED_OF_LIGHT, _ANGLES) - true_gain)[is_strong].max(),
    ]


def along_mesh_errors(draws: np.random.Generator, longest: float = 11) -> list[float]:
    """Give the errors along a random antenna, driven and receiving, over its greatest current."""
    length = 10 ** draws.uniform(-5, 0) if draws.random() < 0.4 else draws.uniform(0.2, longest)
    radius = min(length / 20, 1 / 80) * min(1, 10 ** draws.uniform(-6, 1))
    lossy = max(length / (math.pi * radius**2) / 10 ** draws.uniform(-3, 5), 1.67)
    gap = max(length / 10 * min(1, 10 ** draws.uniform(-6, 1)), radius / 50)
    geometry = str(draws.choice(["dipole", "dipole", "monopole"]))
    # The current changes fastest beside the feed and at the end.
    near = np.geomspace(1e-7, 0.1, 200)
    places = length * np.concatenate([np.linspace(0, 1, 1500), near, 1 - near])
    sweep = Sweep(
        Setup(
            length=length,
            radius=radius,
            wavelength=1,
            load=draws.choice([0, 50, 2000, 1e9, 300j, -900j]),
            geometry=geometry,
            model="converged",
            gap=gap if draws.random() < 0.5 else None,
            angle=draws.choice([90, draws.uniform(1, 90)]),
            conductivity=draws.choice([math.inf, lossy]),
            position=np.append(-places, places) if geometry == "dipole" else places,
        )
    )
    wire, positions_m = sweep.wire, sweep.position_m
    for_one_ampere, if_open = along.spread(wire, positions_m, sweep.field, SILENT, splits=4)
    finer = drive(Arm(*make_arms(wire)[0]), splits=4)
    # (W5) and (W13).
    shorted = finer.drives(np.radians(sweep.setup.angle), 1)[0] / math.pi
    in_load = shorted / (1 + wire.images * sweep.load_ohm * finer.admittance)
    driven = wire.images * finer.admittance * for_one_ampere
    received = if_open + in_load * for_one_ampere
    pairs = (sweep.driven_along_a, driven), (sweep.received_along_a, received)
    return [np.abs(found - true).max() / np.abs(true).max() for found, true in pairs]


def sections() -> Iterator[tuple[str, str]]:
    header = ["Ω", "King, ohms", "converged, ohms", "difference"]
    yield "king", markdown_table(header, map(_beside_king, KING_OHM))

    header = ["dipole", "ohms with the default gap", "change if narrow", "change if wide"]
    yield "gaps", markdown_table(header, map(_with_other_gaps, _GAPS))

    draws, wires = np.random.default_rng(1944), 300
    *shares, decibels = np.max([lossy_mesh_errors(draws) for _ in range(wires)], axis=0)
    row = [str(wires), *(f"{100 * share:.3f} %" for share in shares), f"{decibels:.3f} dB"]
    yield "loss", markdown_table(["wires", "impedance", "resistance", "efficiency", "gain"], [row])

    wires = 100
    shares = np.max([along_mesh_errors(draws) for _ in range(wires)], axis=0)
    row = [str(wires), *(f"{100 * share:.3f} %" for share in shares)]
    yield "along", markdown_table(["wires", "driven current", "received current"], [row])
