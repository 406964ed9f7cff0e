"""Right results pass, and fail when any one row is spoiled: for every kind of check.

`PROPERTY_RUNS=3000 pytest tests/crosscheck/test_spoiling.py` spoils many more.
"""

import json
import math
import os
import random
import sys
from fractions import Fraction
from functools import cache
from itertools import product
from pathlib import Path

import mpmath
import pytest

from tabgen.engine.arguments import from_mpf
from tests.support import BITS, in_format, rounded, true_at_complex, true_parts

SOURCES = ["file", "function", "program"]
FORMATS = [*BITS, 20]
TRUE_VALUES = {
    "Ci": "--function Ci",
    "M": "--function M",
    "complex E1": "--function E1 --complex",
    "arb": "--reference refs.py:in_arb",
    "mpmath": "--reference mpmath:atanh --reference-uses mpmath",
}
CASES = [
    case
    for case in product(SOURCES, FORMATS, TRUE_VALUES, [False, True])
    if "complex" not in case[2] or case[1] in ("float64", "float32")
]
random.Random(1944).shuffle(CASES)
QUICK_RUNS, RUNS = 12, int(os.environ.get("PROPERTY_RUNS", len(CASES)))
INF, NAN = math.inf, math.nan
X = [Fraction(1, 16), Fraction(3, 16), Fraction(7, 8)]

REFERENCE = """
from flint import arb
def in_arb(x): return x * arb("inf") if abs(x) == 1 else x.atanh()
"""
# Both look each result up by its argument. None stands for an exception.
CODE = """
import json, sys
from fractions import Fraction
TABLE = json.load(open("table.json"))

def key(*parts):
    return " ".join(repr(float(Fraction(each) if "/" in str(each) else each)) for each in parts)

def f(x):
    parts = TABLE[key(x.real, x.imag) if "complex" in type(x).__name__ else key(x)]
    return tuple(parts) if len(parts) > 1 else parts[0]

if __name__ == "__main__":
    for line in sys.stdin:
        print(*TABLE[key(*line.split())])
"""


@cache
def true_rows(kind):
    """Pairs of an argument's parts and the value's, from Arb or mpmath. NaN stands for none."""
    if kind == "complex E1":
        return [((x, y), true_at_complex("E1", x, y)) for x, y in product([-X[2], X[1]], X[:2])]
    if kind == "Ci":
        special = [((0.0,), [-INF]), ((INF,), [Fraction(0)]), ((NAN,), [NAN])]
        return [((x,), true_parts("Ci", x, bits=200)) for x in X[:2]] + special
    if kind == "M":
        return [((x,), true_parts("M", x, bits=200)) for x in X] + [((NAN,), [NAN, NAN])]
    with mpmath.workprec(200):
        rows = [((x,), [from_mpf(mpmath.atanh(float(x)))]) for x in X]
    others = {0.0: Fraction(0), 1.0: INF, -1.0: -INF, 2.0: NAN, INF: NAN, NAN: NAN}
    return rows + [((x,), [y]) for x, y in others.items()]


def as_text(number, form):
    if isinstance(number, float) or not number:
        return repr(float(number))
    return str(rounded(in_format(number, form), 40) if form in BITS else rounded(number, form))


def ways_to_spoil(x, part, form):
    """Wrong results in place of a right part. The first is 32 to 320 ULP off, if it is a number."""
    if part != part or (x == (0,) and part == -INF):
        return [Fraction(1), Fraction(0)]
    if isinstance(part, float):
        return [-part, NAN, Fraction(1)]
    step = Fraction(2) ** (6 - BITS[form][0]) if form in BITS else Fraction(320, 10**form)
    return [part * (1 + step) or Fraction(1, 4), -part or Fraction(-1), NAN, INF]


@pytest.mark.parametrize(
    "seed",
    [pytest.param(seed, marks=[pytest.mark.long] * (seed >= QUICK_RUNS)) for seed in range(RUNS)],
)
def test_any_one_spoiled_row_fails(command, seed):
    source, form, kind, has_baseline = CASES[seed % len(CASES)]
    draws, rows = random.Random(seed), [(x, list(parts)) for x, parts in true_rows(kind)]
    Path("refs.py").write_text(REFERENCE)
    Path("code.py").write_text(CODE)

    def check(options):
        arguments = [" ".join(repr(float(each)) for each in x) for x, _ in rows]
        results = [[as_text(part, form) for part in parts] for _, parts in rows]
        Path("table.json").write_text(json.dumps(dict(zip(arguments, results, strict=True))))
        Path("x.txt").write_text("\n".join(arguments))
        Path("r.txt").write_text("\n".join(map(" ".join, results)))
        words = {
            "file": ["r.txt"],
            "function": ["--callable", "./code.py:f", "--scalar"],
            "program": ["--run", f"{sys.executable} -IS code.py"],
        }
        precision = f"--precision {form}" if form in BITS else f"--digits {form}"
        line = f"check {TRUE_VALUES[kind]} {precision} --arguments x.txt -j1 {options}"
        ran = command(line, *words[source])
        return ran.status, ran.out + ran.err

    status, text = check("--max-ulp 0.5 --save-baseline b.csv")
    assert status == 0, text

    x, parts = draws.choice(rows)
    index = draws.randrange(len(parts))
    wrong = draws.choice(ways_to_spoil(x, parts[index], form))
    for each in range(len(parts)) if parts[index] != parts[index] else [index]:
        parts[each] = wrong
    status, text = check("--baseline b.csv" if has_baseline else "")
    assert (status, "Failing rows: 1," in text) == (1, True), text
