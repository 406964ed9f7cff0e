"""Seed faults into right code for functions that tabgen lacks, and check it against Arb.

The table goes into docs/internals/check-trials.md.
"""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx
from scipy import special

from tabgen._common.workers import Workers
from tabgen.testing import Reference, assert_accurate
from validation.manual import markdown_table, write_section


class Truth(NamedTuple):
    reference: Callable[[arb], arb]
    domain: tuple[float | None, float | None] = (None, None)
    # Some zeros and poles, from SciPy's routines for them or from DLMF.
    landmarks: Sequence[float] = ()


_POSITIVE, _POLES = (0, None), [-1.0, -7.0, -30.0]
TRUTHS = {
    "E2": Truth(lambda x: x.expint(2), _POSITIVE),
    "E5": Truth(lambda x: x.expint(5), _POSITIVE),
    "scaled E1": Truth(lambda x: x.hypgeom_u(1, 1), _POSITIVE),
    "li": Truth(arb.li, _POSITIVE, [1.0, 1.451369234883381]),
    "erf": Truth(arb.erf),
    "erfc": Truth(arb.erfc),
    "erfinv": Truth(arb.erfinv, (-1, 1)),
    "gamma": Truth(arb.gamma, landmarks=_POLES),
    "lgamma": Truth(arb.lgamma, _POSITIVE, [1.0, 2.0]),
    "digamma": Truth(arb.digamma, landmarks=[*_POLES, 1.4616321449683622, -0.5040830082644554]),
    "J0": Truth(lambda x: x.bessel_j(0), landmarks=special.jn_zeros(0, 21)[::5]),
    "J1": Truth(lambda x: x.bessel_j(1), landmarks=special.jn_zeros(1, 21)[::5]),
    "Y0": Truth(lambda x: x.bessel_y(0), _POSITIVE, special.yn_zeros(0, 21)[::5]),
    "K0": Truth(lambda x: x.bessel_k(0), _POSITIVE),
    "Ai": Truth(arb.airy_ai, (-1e9, None), special.ai_zeros(21)[0][::5]),
    "exp": Truth(arb.exp),
    "expm1": Truth(arb.expm1),
    "log": Truth(arb.log, _POSITIVE, [1.0]),
    "log1p": Truth(arb.log1p, (-1, None)),
    "tan": Truth(arb.tan, landmarks=[k * math.pi / 2 for k in (1, 2, 21, 40)]),
    "acosh": Truth(arb.acosh, (1, None)),
}
DAMAGES: list[Callable[[Any], Any]] = [
    lambda y: -y,
    lambda y: 0 * y,
    lambda y: y * math.nan,
    lambda y: y + 1000 * np.spacing(y),
]


def passes(code: Callable[[Any], Any], name: str, **options: Any) -> bool:
    try:
        assert_accurate(
            code, Reference(TRUTHS[name].reference, domain=TRUTHS[name].domain), **options
        )
    except AssertionError:
        return False
    return True


@cache
def nearest(name: str, x: float) -> float:
    """Round a value of Arb's, by none of tabgen's code."""
    for bits in (200, 800, 3200):
        with ctx.workprec(bits):
            ball = TRUTHS[name].reference(arb(x))
            if ball.is_exact() and not ball.is_finite():
                return float(ball)
            is_narrow = ball.is_finite() and ball.rel_accuracy_bits() > 100
            if is_narrow or abs(ball) < arb(2) ** -1100:
                mantissa, exponent = map(int, ball.mid().man_exp())
                return (
                    float(ball)
                    if not -1400 < exponent + mantissa.bit_length() < 0
                    else mantissa / 2**-exponent
                )
    return math.nan


def seeded(name: str) -> Counter[tuple[str, bool]]:
    """Count by kind the checks that fail: of right code, and of copies with one fault each."""
    right, called = np.vectorize(partial(nearest, name), otypes=[float]), []

    def recording(x: Any) -> Any:
        called.append(x)
        return right(x)

    has_failed = not passes(recording, name, max_ulp=0.5, skip_regions="special")
    counts = Counter({("no fault", has_failed): 1})
    x = np.hstack(called)
    for kind, low, high in _stretches(name):
        inner = right(np.linspace(low, high, 8))
        # A fault counts only where it makes results wrong.
        if np.all((np.abs(inner) > 1e-300) & (np.abs(inner) < 1e300)):
            within = x[(low <= x) & (x <= high) & np.isfinite(right(x))]
            for damage in DAMAGES:
                wrong = partial(lambda damage, x: damage(right(x)), damage)
                counts[
                    kind, len(within) > 0 and not passes(wrong, name, max_ulp=4, arguments=within)
                ] += 1
    return counts


def _stretches(name: str) -> Iterator[tuple[str, float, float]]:
    draws, (least, greatest) = random.Random(name), TRUTHS[name].domain
    for reach in (8, 8, 8, 60, 60, 1000, 1000, 1000):
        size = (1 + draws.random()) * 2.0 ** draws.randint(-reach, reach)
        low, high = (-4 * size, -size) if least != 0 and draws.random() < 0.5 else (size, 4 * size)
        if (least is None or least <= low) and (greatest is None or high <= greatest):
            yield "a fault over a factor of 4", low, high
    for middle in TRUTHS[name].landmarks:
        reach = abs(middle) / 2 ** draws.randint(10, 48)
        yield "a fault around a zero or a pole", middle - reach, middle + reach


def main() -> None:
    with Workers(None) as workers:
        counts = sum(workers.map(seeded, TRUTHS), Counter[Any]())

    kinds = sorted({kind for kind, _ in counts})
    faults = [
        [kind, str(counts[kind, True] + counts[kind, False]), str(counts[kind, True])]
        for kind in kinds
    ]
    table = markdown_table(["the code has", "checks", "failed"], faults)
    write_section("internals/check-trials.md", "references", table)


if __name__ == "__main__":
    # A worker finds these functions only in a module that it can import, and not in __main__.
    import_module("benchmarks.references").main()
