"""G0, G1, G2 and Q as the limits of the converged solution for an ever thinner wire.

Nothing here uses Hallén's iteration, or the closed forms that it leads to.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyfit

import tabgen
from tabgen import antenna
from validation.manual import markdown_table

LENGTHS = ("0.1", "0.4", "0.6", "1.4")
NAMES = ("G0", "G1", "G2", "Q", "Q_printed")
_OMEGAS = np.array([100, 200, 400, 600])
_R0_OHM = 29.9792458


def limits(l_over_lambda: float) -> dict[str, complex]:
    L, omega = math.tau * l_over_lambda, _OMEGAS
    s, c = math.sin(L), math.cos(L)
    wire: dict[str, Any] = {"length": l_over_lambda, "wavelength": 1, "model": "converged"}
    wire |= {"radius": 2 * l_over_lambda * np.exp(-omega / 2), "gap": 1e-6 * l_over_lambda}
    zeroth = ((1 - c) / c, (L - s) / c, (L * L - 2 + 2 * c) / c)
    terms = {"Q": omega * (s / c + 2j * _R0_OHM * omega / antenna.input_impedance(**wire))}
    for order, field in enumerate(np.eye(3)):
        shorted = antenna.current(load=0, field=tuple(field), **wire)
        terms[f"G{order}"] = omega * (-1j * _R0_OHM * math.tau * omega * shorted - zeroth[order])
    return {name: complex(polyfit(1 / omega, values, 3)[0]) for name, values in terms.items()}


def differences(l_over_lambda: str) -> dict[str, float]:
    """Give each function's relative difference from its limit."""
    found = limits(float(l_over_lambda))
    values = {name: complex(tabgen.reference(name, l_over_lambda=l_over_lambda)) for name in NAMES}
    return {name: abs(x / found[name.removesuffix("_printed")] - 1) for name, x in values.items()}


def sections() -> Iterator[tuple[str, str]]:
    rows = [[x, *(f"{gap:.1e}" for gap in differences(x).values())] for x in LENGTHS]
    yield "thin", markdown_table(["l/λ", *NAMES], rows)
