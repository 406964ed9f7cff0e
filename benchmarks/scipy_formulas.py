"""What a user would write without the lookup: SciPy's sici in (6)–(8)."""

import math
from typing import Any

import numpy as np
from scipy.special import sici

_LN2 = math.log(2)


def m(y: Any) -> Any:
    si, ci = sici(2 * y)
    return -0.5 * (np.log(2 * y) + np.euler_gamma - ci + 1j * si)  # (8)


def g0(L: Any) -> Any:
    return 4 * m(L / 2) + (-4 * m(L) + (1 + 1j * np.tan(L)) * m(2 * L)) / np.cos(L)  # (6)


def q(L: Any) -> Any:
    b, d, t = m(L), m(2 * L), np.tan(L)
    return (4 * b - 2 * d - 1j * t * d - 2 * _LN2) * t + 1j * (d - 4 * b)  # (7)


def m_g0_q(L: Any) -> tuple[Any, Any, Any]:
    a, b, d = m(L / 2), m(L), m(2 * L)
    t = np.tan(L)
    jtd = 1j * t * d
    G0 = 4 * a + (d + jtd - 4 * b) / np.cos(L)  # (6)
    Q = (4 * b - 2 * d - jtd - 2 * _LN2) * t + 1j * (d - 4 * b)  # (7)
    return b, G0, Q
