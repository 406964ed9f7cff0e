"""The lookup in C and Fortran, compiled as a user would and held to its bounds against Arb."""

import math
import subprocess
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import tabgen
from tests.lookup.test_accuracy import in_unit, with_neighbours
from tests.support import ANTENNA, program, true_values

WARNINGS = ["-Wall", "-Wextra", "-pedantic", "-Wconversion", "-Werror"]
C_WARNINGS = [*WARNINGS, "-Wshadow", "-Wfloat-equal", "-Wdouble-promotion"]
COMPILERS = {
    "gcc": ["-std=c99", *C_WARNINGS],
    "clang": ["-std=c99", *C_WARNINGS],
    "g++": ["-x", "c++", "-std=c++11", *C_WARNINGS],
    "gfortran": ["-std=f2008", "-Wimplicit-interface", *WARNINGS],
}
CALLS = [f"tabgen_{name.lower()}{unit}" for unit in ("", "_l_over_lambda") for name in ANTENNA]
OUTSIDE = [-1e-300, -1.0, 1.1e100, math.inf, -math.inf, math.nan]

# Each reads doubles from `in`, and writes all ten values of each to `out`.
MAIN_C = """#include <stdio.h>
#include "tabgen_lookup.h"
int main(void) {
    FILE *in = fopen("in", "rb"), *out = fopen("out", "wb");
    for (double x; fread(&x, sizeof x, 1, in);) {
        tabgen_complex values[] = {CALLS};
        fwrite(values, sizeof values, 1, out);
    }
    return fclose(out);
}
""".replace("CALLS", ", ".join(f"{call}(x)" for call in CALLS))
OTHER_C = """#include "tabgen_lookup.h"
#include "tabgen_lookup.h"
double other(void) { return tabgen_q(1).re; }
"""
MAIN_FORTRAN = """program main
  use tabgen_lookup
  implicit none
  double precision, allocatable :: x(:)
  integer :: bytes
  open (10, file='in', access='stream')
  open (11, file='out', access='stream')
  inquire (10, size=bytes)
  allocate (x(bytes / 8))
  read (10) x
  write (11) transpose(reshape([CALLS], [size(x), 10]))
end program
""".replace("CALLS", ", &\n".join(f"{call}(x)" for call in CALLS))


@cache
def references(in_wavelengths):
    """Arguments, and their true values as two doubles [point, function]."""
    random = np.random.default_rng(1944)
    poles = np.array([*np.arange(26), 2000, 1_999_999]) / 2 + 0.25
    edges = [*(random.integers(32, 2816, 150) + 0.5) / 256, 0.125, 11]
    spread = [*random.uniform(0, 11, 400), *random.uniform(11, 20, 200), *(poles + 1e-9)]
    spread += [*10 ** random.uniform(-322, -1, 60), *10 ** random.uniform(-9, -1, 60)]
    spread += [*10 ** random.uniform(1, 99, 60), *10 ** random.uniform(1, 6, 150)]
    x = with_neighbours(in_unit([*poles, *edges], in_wavelengths))
    x = np.concatenate([x, in_unit(spread, in_wavelengths), [1e100]])
    x = x[(x % 0.5 != 0.25) | (not in_wavelengths)]
    true = [true_values(ANTENNA, point, in_wavelengths, 70) for point in x]
    high = [[complex(*map(float, parts)) for parts in row] for row in true]
    low = [
        [complex(*(float(p - Fraction(float(p))) for p in parts)) for parts in row] for row in true
    ]
    return x, np.array(high), np.array(low)


def compiled(compiler, *options):
    program(compiler)
    if compiler == "gfortran":
        sources = [tabgen.export("lookup", "tabgen_lookup.f90"), "main.f90"]
        Path("main.f90").write_text(MAIN_FORTRAN)
    else:
        tabgen.export("lookup", "tabgen_lookup.h")
        sources = ["main.c", "other.c"]
        Path("main.c").write_text(MAIN_C)
        Path("other.c").write_text(OTHER_C)
    words = [compiler, *COMPILERS[compiler], *options, *sources, "-o", "main", "-lm"]
    return subprocess.run(words, capture_output=True, text=True)


def values_at(x, in_wavelengths):
    np.array(x, float).tofile("in")
    Path("out").unlink(missing_ok=True)
    subprocess.run(["./main"], check=True, capture_output=True)
    return np.fromfile("out", complex).reshape(-1, 2, 5)[:, int(in_wavelengths)]


def assert_keeps_its_bounds():
    for in_wavelengths in (False, True):
        x, high, low = references(in_wavelengths)
        error = (values_at(x, in_wavelengths) - high) - low
        l_over_lambda = x if in_wavelengths else x / math.tau
        bound = np.where(l_over_lambda <= 11, 1e-15, 1e-14)[:, None]
        assert np.all(np.abs(error) <= bound * np.abs(high) + 2 * math.ulp(0.0))

        short = l_over_lambda <= 0.4 / math.tau
        for part in (np.real, np.imag):
            allowed = 1e-14 * np.abs(part(high[short])) + math.ulp(0.0)
            assert np.all(np.abs(part(error[short])) <= allowed)

        assert np.isnan(values_at(OUTSIDE, in_wavelengths).view(float)).all()
        assert not values_at([0.0, -0.0], in_wavelengths).any()
    on_poles = values_at([0.25, 10.75, 11.25, 999_999.75], True)
    assert np.isfinite(on_poles[:, 0]).all()
    assert np.isnan([on_poles[:, 1:].real, on_poles[:, 1:].imag]).all()


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.long
@pytest.mark.parametrize("options", ["-O0", "-O3 -march=native"])
@pytest.mark.parametrize("compiler", COMPILERS)
def test_the_bounds_hold(compiler, options):
    done = compiled(compiler, *options.split())
    assert (done.returncode, done.stderr) == (0, "")
    assert_keeps_its_bounds()


@pytest.mark.long
@pytest.mark.parametrize("option", ["-ffast-math", "-Ofast", "-funsafe-math-optimizations"])
@pytest.mark.parametrize("compiler", COMPILERS)
def test_fast_math_is_refused_or_harmless(compiler, option):
    done = compiled(compiler, "-O2", option)
    if done.returncode:
        assert "fast-math" in done.stderr.replace("_", "-")
    else:
        # Linking with this option flushes subnormal numbers, which is not the header's doing.
        x, high, _ = references(False)
        normal = x > 1e-20
        assert np.abs(values_at(x, False)[normal] / high[normal] - 1).max() < 1e-14


@pytest.mark.parametrize(("compiler", "name"), [("gcc", "some.h"), ("gfortran", "some.f90")])
def test_some_of_the_functions(command, compiler, name):
    program(compiler)
    assert command(f"export lookup --functions Q --out {name}").status == 0
    text = Path(name).read_text("ascii")
    assert "tabgen_q_l_over_lambda" in text
    assert "tabgen_g0" not in text
    assert all(word in text[:1500] for word in (tabgen.__version__, "1e-15", "MIT", "tabgen_q("))
    subprocess.run([compiler, *COMPILERS[compiler], "-fsyntax-only", name], check=True)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("lookup --out a.dat", ".h or .f90"),
        ("n04 --out a.h", ".h or .f90"),
        ("lookup n04 --out a.f90", ".h or .f90"),
        ("lookup --functions Si --out a.h", "Si"),
        ("lookup --digits 5 --out a.h", "not to the lookup"),
    ],
)
def test_refusals(refused, words, cause):
    assert cause in refused(f"export {words}")
    assert not list(Path().iterdir())
