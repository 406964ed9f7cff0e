"""What a user would write with python-flint. These loops decide no rounding and write no file."""

from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path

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


def si(points: Iterable[float]) -> list[float]:
    with ctx.workprec(_DOUBLE_BITS):
        return [float(arb(x).si()) for x in points]


def ci(points: Iterable[float]) -> list[float]:
    with ctx.workprec(_DOUBLE_BITS):
        return [float(arb(x).ci()) for x in points]


def g0(points: Iterable[float]) -> list[complex]:
    values = []
    with ctx.workprec(_DOUBLE_BITS):
        euler = arb.const_euler()
        for L in map(arb, points):
            s, c = L.sin_cos()
            a, b, d = (-acb(euler + x.log() - x.ci(), x.si()) / 2 for x in (L, 2 * L, 4 * L))
            values.append(complex(4 * a + (-4 * b + acb(1, s / c) * d) / c))
    return values


def worst_error_of_si(path: Path) -> float:
    worst = 0.0
    with ctx.workprec(_DOUBLE_BITS), path.open() as file:
        for line in file:
            x, got = map(float, line.split(","))
            worst = max(worst, abs(float(arb(x).si() - got)))
    return worst
