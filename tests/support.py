"""Expected values from Arb, which shares no code with the engine or the lookup."""

import contextlib
import decimal
import math
import os
import pty
import re
import shutil
import subprocess
import sys
import time
from fractions import Fraction
from pathlib import Path
from unittest import mock

import pytest
from flint import acb, arb, ctx

from tabgen.engine.dense import fast_paths
from tabgen.engine.dense.points import of_fractions
from tabgen.engine.functions import FUNCTIONS
from tabgen.engine.pointwise import Cells
from tabgen.verify.arb_formulas import Point, exact_ball

WITH_FORMULAS = [function for function in FUNCTIONS if function.formula]
ROOT = Path(__file__).resolve().parent.parent
TABLES = ROOT / "tables"
ANTENNA = ("M", "G0", "G1", "G2", "Q")


def fraction_of(ball):
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def true_values(names, x, in_wavelengths=False, bits=120):
    """For each function its parts, each with `bits` correct bits."""
    precision = bits + 80
    while True:
        with ctx.workprec(precision):
            point = Point(Fraction(x), in_wavelengths)
            balls = [point.parts(name) for name in names]
            if all(part.rel_accuracy_bits() > bits for parts in balls for part in parts):
                return [tuple(map(fraction_of, parts)) for parts in balls]
        precision *= 2
        assert precision < 10**6


def true_parts(name, x, in_wavelengths=False, bits=120):
    return true_values([name], x, in_wavelengths, bits)[0]


def true_at_complex(name, x, y, bits=120, is_below=False):
    """Both parts at x + jy. On an axis, a part that Arb cannot tell from 0 is taken as 0."""
    x, y, precision = Fraction(x), Fraction(y), 2 * bits
    while True:
        with ctx.workprec(precision):
            z = acb(exact_ball(x), exact_ball(abs(y)))
            if name == "Cin":
                value = arb.const_euler() + z.log() - z.ci()
            else:
                value = z.expint(1) if name == "E1" else getattr(z, name.lower())()
            balls = value.real, value.imag * (-1 if is_below or y < 0 else 1)
            is_zero = [not x * y and precision > 6000 and ball.contains(0) for ball in balls]
            is_zero = [zero or ball.is_zero() for zero, ball in zip(is_zero, balls, strict=True)]
            if all(a or b.rel_accuracy_bits() > bits for a, b in zip(is_zero, balls, strict=True)):
                return [
                    Fraction(0) if a else fraction_of(b)
                    for a, b in zip(is_zero, balls, strict=True)
                ]
        precision *= 2
        assert precision < 10**6


def true_complex(name, x, in_wavelengths=False):
    return complex(*map(float, true_parts(name, x, in_wavelengths)))


def rounded(value, digits, mode=decimal.ROUND_HALF_EVEN):
    return decimal.Context(digits, mode).divide(value.numerator, value.denominator)


def round_batch(functions, points, unit, digits):
    """The cells of a table whose only quick way is the batches."""
    with mock.patch.object(fast_paths, "FAST_PATHS", fast_paths.FAST_PATHS[-1:]):
        columns = fast_paths.round_columns(functions, of_fractions(points, unit), digits).columns
    return [
        Cells(
            [bytes(text).strip(b"\0").decode() or None for text in texts],
            [None if math.isnan(x) else x for x in doubles.tolist()],
        )
        for texts, doubles in columns
    ]


def python(code, **options):
    """What this code prints in a new interpreter."""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.003)


def on_terminal(words, directory):
    """All that a command shows on a terminal of 80 columns, without the escape sequences."""
    ours, theirs = pty.openpty()
    line, shown = [sys.executable, "-m", "tabgen", *words.split()], b""
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "80"}
    with subprocess.Popen(
        line, stdout=theirs, stderr=theirs, cwd=directory, env=environment
    ) as run:
        os.close(theirs)
        # Linux ends the reading with an error, once the command has gone.
        with contextlib.suppress(OSError), os.fdopen(ours, "rb", 0) as screen:
            while data := screen.read(4096):
                shown += data
    assert run.returncode == 0, shown
    return re.sub(r"\x1b\[[\d;?]*[a-zA-Z]", "", shown.decode())


# The bits of each format's significand, and the exponents of its least and its greatest normal.
BITS = {
    "bfloat16": (8, -126, 127),
    "float16": (11, -14, 15),
    "float32": (24, -126, 127),
    "float64": (53, -1022, 1023),
    "float80": (64, -16382, 16383),
    "float128": (113, -16382, 16383),
}


def in_format(value, precision):
    """The nearest number of a binary format, by none of tabgen's code."""
    bits, least, greatest = BITS[precision]
    if not value:
        return value
    exponent = value.numerator.bit_length() - value.denominator.bit_length()
    while abs(value) < Fraction(2) ** exponent:
        exponent -= 1
    step = Fraction(2) ** (max(exponent, least) - bits + 1)
    nearest = round(value / step) * step
    return nearest if abs(nearest) < 2 ** (greatest + 1) else math.inf * (1 if value > 0 else -1)


def program(name):
    """The path of another program. Without it the test skips, except in CI."""
    if path := shutil.which(name):
        return path
    if os.environ.get("TABGEN_TESTS_NEED_PROGRAMS"):
        pytest.fail(f"{name} is not installed")
    return pytest.skip(f"needs {name}")


def changed(line, options):
    """A command line with these options, which take the place of its own of the same names."""
    for name in re.findall(r"--[a-z][\w-]*", options):
        line = re.sub(rf" {name} \S+", "", line)
    return f"{line} {options}"
