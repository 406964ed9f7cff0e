"""What a user would write with python-flint. These loops decide no rounding and write no file."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from flint import acb, arb, ctx

# Enough that a double is nearly always right.
_DOUBLE_BITS = 80


def table(l_over_lambda: Iterable[Fraction], digits: int) -> None:
    """Compute all five functions with ten digits to spare, as strings."""
    with ctx.workdps(digits + 10):
        j, euler, ln2, tau = acb(0, 1), arb.const_euler(), arb.const_log2(), 2 * arb.pi()
        for point in l_over_lambda:
            L = tau * point.numerator / point.denominator
            s, c = L.sin_cos()
            t, e, p = s / c, acb(c, -s), L - s
            a, b, d = (-acb(euler + x.log() - x.ci(), x.si()) / 2 for x in (L, 2 * L, 4 * L))
            G0 = 4 * a + (-4 * b + (1 + j * t) * d) / c
            Q = (4 * b - 2 * d - j * t * d - 2 * ln2) * t + j * (d - 4 * b)
            B1 = 4 * L * (b - a) - 2 * s * b + 2 * p * ln2 + j * ((d - 2 * b) / e - (1 - e) ** 2)
            G1 = p * (G0 - 4 * a) + 2 * j * (e - 1 - b) + B1 / c
            A2 = 4 * L * L * a - 2 * ((1 + j * L) * e - 1)
            G2 = (L * L - 2) * G0 - A2 + (1 - 2 * j * L - e * e) / c
            for value in (b, G0, G1, G2, Q):
                value.real.str(digits, radius=False)
                value.imag.str(digits, radius=False)


def table_of_exponentials(points: Iterable[Fraction], digits: int) -> None:
    with ctx.workdps(digits + 10):
        for point in points:
            x = arb(point.numerator) / point.denominator
            for value in (x.ei(), -(-x).ei(), x.shi(), x.chi()):
                value.str(digits, radius=False)


def _cin(x: arb) -> arb:
    return arb.const_euler() + x.log() - x.ci()


def _m(y: arb) -> acb:
    x = 2 * y
    return acb(_cin(x), x.si()) / -2


def _of_the_antenna(name: str, L: arb) -> acb:
    j, (s, c) = acb(0, 1), L.sin_cos()
    b, d, t = _m(L), _m(2 * L), s / c
    if name == "Q":
        return (4 * b - 2 * d - j * t * d - 2 * arb.const_log2()) * t + j * (d - 4 * b)
    a = _m(L / 2)
    G0 = 4 * a + (-4 * b + acb(1, t) * d) / c
    if name == "G0":
        return G0
    e, p = acb(c, -s), L - s
    if name == "G1":
        B1 = 4 * L * (b - a) - 2 * s * b + 2 * p * arb.const_log2()
        B1 += j * ((d - 2 * b) / e - (1 - e) ** 2)
        return p * (G0 - 4 * a) + 2 * j * (e - 1 - b) + B1 / c
    A2 = 4 * L * L * a - 2 * ((1 + j * L) * e - 1)
    return (L * L - 2) * G0 - A2 + (1 - 2 * j * L - e * e) / c


_REAL: dict[str, Callable[[arb], arb]] = {"Si": arb.si, "Ci": arb.ci, "Cin": _cin}
_REAL |= {"Ei": arb.ei, "E1": lambda x: -(-x).ei(), "Shi": arb.shi, "Chi": arb.chi}
_COMPLEX: dict[str, Callable[[Any], Any]] = {"Si": acb.si, "Ci": acb.ci, "Cin": _cin}
_COMPLEX |= {"Ei": acb.ei, "E1": lambda z: z.expint(1), "Shi": acb.shi, "Chi": acb.chi}


def doubles(name: str, points: Sequence[Any], in_wavelengths: bool) -> list[complex]:
    with ctx.workprec(_DOUBLE_BITS):
        if isinstance(points[0], complex):
            return list(map(complex, map(_COMPLEX[name], map(acb, points))))
        radians = map((2 * arb.pi()).__mul__ if in_wavelengths else arb, points)
        if name in _REAL:
            return list(map(float, map(_REAL[name], radians)))
        return list(
            map(complex, map(_m if name == "M" else partial(_of_the_antenna, name), radians))
        )


def worst_error_of_si(path: Path) -> float:
    worst = 0.0
    with ctx.workprec(_DOUBLE_BITS), path.open() as file:
        for line in file:
            x, got = map(float, line.split(","))
            worst = max(worst, abs(float(arb(x).si() - got)))
    return worst


def k0(x: arb) -> arb:
    """A reference that has no value at any negative argument, and is slow to say so."""
    return x.bessel_k(0)
