"""What a wire is made of, and the impedance that this adds along it."""

import math
import re
from functools import cache
from typing import Any

from mpmath.ctx_mp import MPContext

from tabgen._common.errors import InputError, quoted
from tabgen.antenna._wire import FREE_SPACE_OHM

# The International Annealed Copper Standard, IEC 60028. docs/reference/antenna.md has the other
# sources.
_IACS_S_PER_M = 5.8e7
CONDUCTIVITIES_S_PER_M = {
    "silver": 1.05 * _IACS_S_PER_M,
    "copper": _IACS_S_PER_M,
    "gold": 0.70 * _IACS_S_PER_M,
    "aluminium": 0.61 * _IACS_S_PER_M,
    "brass": 0.28 * _IACS_S_PER_M,
    "phosphor-bronze": 0.15 * _IACS_S_PER_M,
    "stainless-steel": 1.4e6,
}
_OTHER_NAMES = {"aluminum": "aluminium", "stainless": "stainless-steel"}
_MAGNETIC = ("steel", "iron", "nickel")


def conductivity_of(material: str) -> float:
    """Look up a material's conductivity in S/m."""
    name = re.sub(r"[\s_-]+", "-", material.strip().lower())
    name = _OTHER_NAMES.get(name, name)
    if name in CONDUCTIVITIES_S_PER_M:
        return CONDUCTIVITIES_S_PER_M[name]

    cause = f"unknown material {quoted(material)}"
    if name in _MAGNETIC:
        cause = f"{name} is magnetic, which the model does not allow for"
    raise InputError(
        f"{cause}; choose {', '.join(CONDUCTIVITIES_S_PER_M)}, or give a conductivity in S/m"
    )


def series_impedance(radius: float, conductivity: float) -> complex:
    """Give z/κ of (W7) in ohms per radian, from a radius in radians and σ in S per radian."""
    k = (1 - 1j) * math.sqrt(FREE_SPACE_OHM / 2) * math.sqrt(conductivity)
    # In doubles each Bessel function would overflow on a wire of many skin depths.
    context = _own_context()
    ratio = complex(context.besselj(0, k * radius) / context.besselj(1, k * radius))
    return k * ratio / (math.tau * radius * conductivity)


@cache
def _own_context() -> Any:
    """Make an mpmath context, so that the precision which the user has set does not count."""
    return MPContext()
