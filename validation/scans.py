"""Seeded random wires: the converged model against finer meshes, and the cautions against it."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from tabgen import antenna
from tabgen.antenna._converged.galerkin import drive
from tabgen.antenna._converged.mesh import Arm
from validation.manual import markdown_table

# Within a period, the short-circuit current is greatest near one of these offsets.
_RESONANCES = np.array([0.22, 0.24, 0.249, 0.71, 0.735, 0.748])


def _terminals(length: float, radius: float, gap: float, splits: int) -> tuple[complex, complex]:
    """Give the impedance and the short-circuit current, at a wavelength of 1."""
    driven = drive(Arm(math.tau * length, math.tau * radius, math.tau * gap), splits)
    return 1 / driven.admittance, complex(driven.integral(np.ones_like(driven.places))) / math.pi


def mesh_errors(length: float, radius: float, gap: float) -> tuple[float, float, float]:
    """Give the errors in impedance, resistance and current, against a mesh twice as fine."""
    (impedance, current), (finer, true) = (_terminals(length, radius, gap, k) for k in (1, 2))
    floor = 0.0
    if length > 0.5:
        peaks = (
            _terminals(x, radius, min(gap, x / 5), 1)[1] for x in min(int(length), 10) + _RESONANCES
        )
        floor = max(map(abs, peaks)) / 100
    of_current = abs(current - true) / max(abs(true), floor)
    return abs(impedance / finer - 1), abs(impedance.real / finer.real - 1), of_current


def _random_wire(draws: np.random.Generator, kind: str) -> tuple[float, float, float]:
    if kind == "at a null":
        n = int(draws.integers(1, 7))
        radius = 10 ** draws.uniform(-5, math.log10(1 / 80))
        x = n + np.linspace(-0.16, 0, 33)
        sizes = np.abs(
            antenna.current(length=x, radius=radius, wavelength=1, load=0, model="converged")
        )
        length = float(x[sizes.argmin()])
    else:
        length = 10 ** draws.uniform(-6, 0) if kind == "1e-6 to 1" else draws.uniform(1, 11)
        radius = min(length / 20, 1 / 80) * min(1, 10 ** draws.uniform(-7, 2))
    # A monopole's widest gap is, with its image, a fifth of the length.
    widest, narrowest = length / 5, max(radius / 50, 1e-9 * length)
    any_gap = np.clip(widest * 10 ** draws.uniform(-9, 1), narrowest, widest)
    return (
        length,
        radius,
        float(min(max(4 * radius, narrowest), widest) if draws.random() < 0.5 else any_gap),
    )


class CautionFigures(NamedTuple):
    """How a caution fares, among the results that have none of the wire's own cautions."""

    worst_silent_error: float
    share_far_off: float
    share_cautioned: float


def _resistance(**given: Any) -> Any:
    return antenna.input_impedance(**given).real


def caution_figures(wires: int, loads: int, seed: int) -> dict[tuple[str, str], CautionFigures]:
    """Give the figures of each first-order model, for the current, impedance and resistance."""
    draws = np.random.default_rng(seed)
    kinds = (
        10 ** draws.uniform(-4, -0.5, wires),
        draws.uniform(0.1, 3, wires),
        draws.uniform(0, 11, wires),
    )
    length = np.choose(draws.choice(3, wires, p=[0.2, 0.6, 0.2]), kinds)
    omega = np.maximum(12, 12 + 28 * draws.uniform(-0.3, 1, wires) ** 3)
    radius = np.minimum(2 * length * np.exp(-omega / 2), 1 / 80)
    wire: dict[str, Any] = {"length": length, "radius": radius, "wavelength": 1}
    shape = loads, wires
    tuning = -antenna.input_impedance(model="ratio", **wire).imag * (
        1 + draws.normal(size=shape) * 10 ** draws.uniform(-3, 0, shape)
    )
    reactances = 0, draws.choice([-1, 1], shape) * 10 ** draws.uniform(0, 4.5, shape), tuning
    load = 10 ** draws.uniform(-1, 5, shape) + 1j * np.choose(
        draws.integers(3, size=shape), reactances
    )
    is_mixed, L = draws.random(shape) < 0.3, math.tau * length
    field = tuple(np.where(is_mixed, draws.normal(size=shape) / L**k, k == 0) for k in range(3))
    loaded = wire | {"load": load, "field": field}
    figures = {}
    for result, name, compute, given in (
        ("current", "sensitive", antenna.current, loaded),
        ("impedance", "impedance", antenna.input_impedance, wire),
        ("resistance", "impedance", _resistance, wire),
    ):
        true = compute(model="converged", **given)
        # The paper's impedance always has a caution.
        for model in ("ratio", "paper") if result == "current" else ("ratio",):
            flags = antenna.cautions(model=model, **given)
            is_counted = ~(flags["thick"] | flags["near_null"] | flags["near_pole"])
            errors = np.abs(compute(model=model, **given) / true - 1)[is_counted]
            is_cautioned = flags[name][is_counted]
            figures[model, result] = CautionFigures(
                errors[~is_cautioned].max(), np.mean(errors > 0.25), is_cautioned.mean()
            )
    return figures


def sections() -> Iterator[tuple[str, str]]:
    draws, rows = np.random.default_rng(1944), []
    for kind, count in (("1e-6 to 1", 400), ("1 to 11", 60), ("at a null", 60)):
        worst = np.max([mesh_errors(*_random_wire(draws, kind)) for _ in range(count)], axis=0)
        rows.append([kind, str(count), *(f"{100 * error:.3f} %" for error in worst)])
    yield "mesh", markdown_table(["l/λ", "wires", "impedance", "resistance", "current"], rows)
    figures = caution_figures(wires=3000, loads=300, seed=1944).items()
    rows = [[*names, *(f"{100 * share:.0f} %" for share in shares)] for names, shares in figures]
    header = ["model", "result", "greatest error without a caution", "over 25 % off", "cautioned"]
    yield "cautions", markdown_table(header, rows)
