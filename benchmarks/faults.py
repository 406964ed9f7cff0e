"""How many seeded faults a check finds by default.

The right code is Arb's values, rounded to the format. Nothing but a fault can fail it, so each
faulty copy is checked only within its fault's stretch of x.
"""

import math
import random
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from fractions import Fraction
from functools import cache
from importlib import import_module
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx

from tabgen._common.errors import InputError
from tabgen._common.progress import Progress
from tabgen._common.workers import Workers
from tabgen.crosscheck.calling.call_log import Called
from tabgen.crosscheck.check import run_check
from tabgen.crosscheck.options import Limits, Options, Signature
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Unit
from tabgen.engine.functions import VECTOR_FUNCTIONS, Ends, Function
from tabgen.engine.number_formats import BINARY_FORMATS, FLOAT32, FLOAT64, Format, Held, hold
from tabgen.vectors.probing import FARTHEST_POWER
from tabgen.verify.arb_formulas import Point, is_pole
from validation.manual import markdown_table, write_section

# Turns a right part into a wrong one; None stands for an exception.
Damage = Callable[[Fraction, Format], Held | None]
DAMAGES: dict[str, Damage] = {
    "a lost sign": lambda y, form: -y,
    "0": lambda y, form: Fraction(0),
    "NaN": lambda y, form: math.nan,
    "an exception": lambda y, form: None,
    "1000 ULP": lambda y, form: form.nearest(y + 1000 * form.ulp(y)),
    "float32 arithmetic": lambda y, form: FLOAT32.nearest(y),
}
PLACES = (
    "over a factor of 4",
    "around a zero",
    "around a pole",
    "in a band 0.05 wide",
    "at an end of the format",
)
LIMIT_ULP = 4
_BITS = 150
# A part that is farther from 1 than 2**this is beyond every format.
_BEYOND_BITS = 17_000
_UNITS: tuple[Unit, ...] = (RADIANS, L_OVER_LAMBDA)


class Fault(NamedTuple):
    place: str
    damage: str
    low: Fraction
    high: Fraction


@cache
def true_parts(function: Function, unit: Unit, x: Fraction) -> tuple[Fraction, ...]:
    """Give a value from Arb; nothing at a pole."""
    if is_pole(function.name, x, unit != RADIANS):
        return ()
    bits = 2 * _BITS
    while True:
        with ctx.workprec(bits):
            balls = Point(x, unit != RADIANS).parts(function.name)
            if all(ball.rel_accuracy_bits() > _BITS or _is_beyond(ball) for ball in balls):
                return tuple(map(_as_fraction, balls))
        bits *= 2


def _is_beyond(ball: arb) -> bool:
    is_tiny, is_huge = abs(ball) < arb(2) ** -_BEYOND_BITS, abs(ball) > arb(2) ** _BEYOND_BITS
    return bool(is_tiny or is_huge)


def _as_fraction(ball: arb) -> Fraction:
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa) * Fraction(2) ** max(-2 * _BEYOND_BITS, min(int(exponent), _BEYOND_BITS))


def _answer(signature: Signature, x: Fraction, fault: Fault | None) -> list[Held | None]:
    function, unit, form = signature
    right = list(map(form.nearest, true_parts(function, unit, x)))
    if fault is None or not fault.low <= x <= fault.high:
        return list(right or [math.nan] * len(function.parts))
    damage = DAMAGES[fault.damage]
    wrong = [y if isinstance(y, float) else damage(y, form) for y in right]
    return wrong or [math.nan] * len(function.parts)


def passes(signature: Signature, fault: Fault | None) -> bool:
    has_raised = False

    def call(signature: Signature, x: Any, scalar: bool, progress: Progress) -> Called:
        answers = [_answer(signature, Fraction(each), fault) for each in x.tolist()]
        raised = {row: "ValueError" for row, parts in enumerate(answers) if None in parts}
        nonlocal has_raised
        has_raised = bool(raised)
        got = [[math.nan if y is None else y for y in part] for part in zip(*answers, strict=True)]
        rows = [signature.format.as_array(part) for part in got]
        shaped = np.array(rows).reshape(len(signature.function.parts), len(x))
        return Called("Arb", shaped, raised, {}, [], [])

    within = Ends(fault.low, fault.high) if fault else Ends()
    options = Options(Limits(LIMIT_ULP), within=within, skipped=("special",), worst=0)
    try:
        return bool(run_check(signature, lambda: nullcontext(call), options)["passed"])
    except InputError:
        # Every call has raised, or no argument lies within the fault.
        return not has_raised


@cache
def _zeros(function: Function) -> list[Fraction]:
    """Find the zeros of each part below l/λ = 11, in radians, by bisection in Arb."""
    grid = [Fraction(k, 16) for k in range(1, int(16 * 11 * math.tau))]
    zeros = []
    for part, low in product(range(len(function.parts)), grid):
        high = low + grid[0]
        is_positive = true_parts(function, RADIANS, low)[part] > 0
        if is_positive == (true_parts(function, RADIANS, high)[part] > 0):
            continue
        while high - low > 2.0**-64:
            middle = (low + high) / 2
            is_before = (true_parts(function, RADIANS, middle)[part] > 0) == is_positive
            low, high = (middle, high) if is_before else (low, middle)
        zeros.append(low)
    return zeros


def faults(signature: Signature, count: int) -> Iterator[Fault]:
    """Draw `count` faults of each damage at each place, and keep those that make results wrong."""
    function, unit, form = signature
    draws = random.Random(f"{function.name} {unit} {form.name}")
    turn = Fraction(2 * math.pi) + 2 * Fraction(math.sin(math.pi))
    scale = 1 if unit == RADIANS else 1 / turn
    poles = [turn * k / 4 for k in range(1, 44, 2) if function.has_poles]
    landmarks = {PLACES[1]: _zeros(function), PLACES[2]: poles}
    lowest = max(form.least_exponent - form.places + 1, -FARTHEST_POWER)
    highest = min(form.overflow_exponent, FARTHEST_POWER) - 3

    for place, damage, _ in product(PLACES, DAMAGES, range(count)):
        if place == PLACES[0]:
            low = Fraction(1 + draws.random()) * Fraction(2) ** draws.randint(lowest, highest)
            is_negative = function.takes_negative and draws.random() < 0.5
            low, high = (-4 * low, -low) if is_negative else (low, 4 * low)
        elif place == PLACES[3]:
            low = Fraction(draws.uniform(-128 if function.takes_negative else 0, 127.95))
            high = low + Fraction(1, 20)
        elif place == PLACES[4] and not form.is_wide:
            size = draws.choice([form.ulp(Fraction(0)), form.least_normal, form.largest])
            low = high = -size if function.takes_negative and draws.random() < 0.5 else size
        elif landmarks.get(place):
            middle = draws.choice(landmarks[place]) * scale
            # From a few of the format's numbers on either side, up to a thousandth of x.
            narrowest = min(form.places, FLOAT64.places) - 2
            reach = middle / 2 ** draws.randint(min(10, narrowest), narrowest)
            low, high = middle - reach, middle + reach
        else:
            continue
        has_a_number = low <= form.nearest((low + high) / 2) <= high
        if has_a_number and _is_wrong_throughout(
            signature, fault := Fault(place, damage, low, high)
        ):
            yield fault


def _is_wrong_throughout(signature: Signature, fault: Fault) -> bool:
    """Say whether the damage passes the limit all along, as 0 does not where values underflow."""
    form = signature.format

    def is_wrong(got: Held | None, right: Held | None) -> bool:
        if isinstance(got, Fraction) and isinstance(right, Fraction):
            return abs(got - right) > 2 * LIMIT_ULP * form.ulp(right)
        return isinstance(right, Fraction)

    inner = (fault.low + (fault.high - fault.low) * k / 9 for k in range(10))
    points = (Fraction(hold(form.nearest(x))) for x in inner)
    whole = fault._replace(low=-2 * form.largest, high=2 * form.largest)
    off_the_poles = [x for x in points if true_parts(signature.function, signature.unit, x)]
    return bool(off_the_poles) and all(
        any(map(is_wrong, _answer(signature, x, whole), _answer(signature, x, None)))
        for x in off_the_poles
    )


def tally(task: tuple[Signature, int]) -> Counter[tuple[str, str]]:
    """Count by place the faults that are tried, and the checks that fail."""
    signature, count = task
    counts = Counter[tuple[str, str]]()
    for fault in (None, *faults(signature, count)):
        place = fault.place if fault else "no fault"
        counts[place, "tried"] += 1
        counts[place, "failed"] += not passes(signature, fault)
    return counts


def main() -> None:
    count = int(sys.argv[1]) if sys.argv[1:] else 2
    subjects = [Signature(*each) for each in product(VECTOR_FUNCTIONS, _UNITS, BINARY_FORMATS)]
    with Workers(None) as workers:
        counts = sum(workers.map(tally, ((each, count) for each in subjects)), Counter[Any]())

    def cells(place: str) -> list[str]:
        tried = counts[place, "tried"]
        return [
            str(tried),
            f"{counts[place, 'failed']} ({100 * counts[place, 'failed'] // tried} %)",
        ]

    rows = [[f"a fault {place}", *cells(place)] for place in PLACES]
    rows.append(["no fault", *cells("no fault")])
    header = ["the code has", "checks", "failed"]
    write_section("internals/check-trials.md", "faults", markdown_table(header, rows))


if __name__ == "__main__":
    # A worker finds a cached function only in a module that it can import, and not in __main__.
    import_module("benchmarks.faults").main()
