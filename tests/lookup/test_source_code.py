"""The lookup in C and Fortran, compiled as a user would and held to its bounds against Arb."""

import ctypes
import math
import platform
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
    "flang-new-16": ["-flang-experimental-exec", "-L/usr/lib/llvm-16/lib"],
}
for native in ("gcc", "gfortran"):
    COMPILERS[f"aarch64-linux-gnu-{native}"] = [*COMPILERS[native], "-static"]
REORDERING = "-fassociative-math -freciprocal-math -fno-signed-zeros -fno-trapping-math"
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
    return fclose(out) + tabgen_self_test();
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
  if (tabgen_self_test() /= 0) error stop 'self-test'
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


def compiled(compiler, *options, suffix=".h", damage=lambda text: text):
    program(compiler)
    is_fortran = "fortran" in compiler or "flang" in compiler
    exported = tabgen.export("lookup", "tabgen_lookup" + (".f90" if is_fortran else suffix))
    exported.write_text(damage(exported.read_text()))
    if is_fortran:
        sources = [exported, "main.f90"]
        Path("main.f90").write_text(MAIN_FORTRAN)
    else:
        sources = ["main.c", "other.c", *([exported] if suffix == ".c" else [])]
        Path("main.c").write_text(MAIN_C)
        Path("other.c").write_text(OTHER_C)
    words = [compiler, *COMPILERS[compiler], *options, *sources, "-o", "main", "-lm"]
    return subprocess.run(words, capture_output=True, text=True)


def values_at(x, in_wavelengths):
    np.array(x, float).tofile("in")
    Path("out").unlink(missing_ok=True)
    # The header of an ELF file names its machine, and 183 is aarch64.
    is_foreign = Path("main").read_bytes()[18] == 183 and platform.machine() != "aarch64"
    emulator = [program("qemu-aarch64-static")] if is_foreign else []
    subprocess.run([*emulator, "./main"], check=True, capture_output=True)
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
@pytest.mark.parametrize(
    ("compiler", "options"),
    [
        *((each, "-O0") for each in ("gcc", "gfortran")),
        *((each, "-O3 -march=native") for each in ("gcc", "clang", "g++", "gfortran")),
        *((each, "-O2") for each in COMPILERS if "aarch64" in each),
        ("flang-new-16", "-O0"),
        ("gcc", "-O2 -mfpmath=387"),
        ("clang", "-O2 --target=aarch64-linux-gnu -static"),
    ],
)
def test_the_bounds_hold(compiler, options):
    done = compiled(compiler, *options.split())
    assert (done.returncode, done.stderr) == (0, "")
    assert_keeps_its_bounds()


@pytest.mark.long
@pytest.mark.parametrize(
    ("compiler", "options"),
    [
        ("gcc", f"-march=native {REORDERING}"),
        ("clang", "-march=native -funsafe-math-optimizations"),
        ("clang", "--target=aarch64-linux-gnu -static -funsafe-math-optimizations"),
        ("gfortran", f"-fno-protect-parens {REORDERING}"),
        ("gfortran", "-Ofast -march=native"),
        ("aarch64-linux-gnu-gfortran", f"-fno-protect-parens {REORDERING}"),
    ],
)
def test_reordered_sums_do_no_harm(compiler, options):
    done = compiled(compiler, "-O3", *options.split())
    assert (done.returncode, done.stderr) == (0, "")
    for in_wavelengths in (False, True):
        x, high, low = references(in_wavelengths)
        errors = np.abs((values_at(x, in_wavelengths) - high) - low)
        bound = np.where(x <= in_unit(11, in_wavelengths), 1e-15, 1e-14)[:, None]
        # Linking with such an option may flush subnormal numbers, which is not the lookup's doing.
        assert np.all(errors <= bound * np.abs(high) + 1e-300)


@pytest.mark.long
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_c_refuses_to_do_without_nan(compiler):
    assert "fast-math" in compiled(compiler, "-ffast-math").stderr


@pytest.mark.long
@pytest.mark.parametrize(
    ("compiler", "options", "guard", "unguarded"),
    [
        ("gcc", REORDERING, "difference > -4 ? difference : -4", "difference"),
        ("gfortran", f"-fno-protect-parens {REORDERING}", "max(a - b, -4.0_dp)", "a - b"),
    ],
)
def test_the_self_test_notices_a_reordered_sum(compiler, options, guard, unguarded):
    compiled(compiler, "-O3", *options.split(), damage=lambda text: text.replace(guard, unguarded))
    with pytest.raises(subprocess.CalledProcessError):
        values_at([1.0], False)


@pytest.mark.long
def test_the_library_keeps_the_bounds_and_has_array_forms():
    done = compiled("gcc", "-O2", suffix=".c")
    assert (done.returncode, done.stderr) == (0, "")
    assert_keeps_its_bounds()

    subprocess.run(
        ["gcc", "-O2", "-shared", "-fPIC", "tabgen_lookup.c", "-o", "l.so", "-lm"], check=True
    )
    library = ctypes.CDLL(str(Path("l.so").absolute()))
    for index, call in enumerate(CALLS):
        x = np.append(references(index >= 5)[0], OUTSIDE)
        out = np.empty(len(x), complex)
        getattr(library, f"{call}_array")(ctypes.c_size_t(len(x)), x.ctypes, out.ctypes)
        np.testing.assert_array_equal(out, values_at(x, index >= 5)[:, index % 5])


def test_a_library_comes_with_a_short_header_and_spares_a_strangers(command, refused):
    assert command("export lookup --functions Q --out q.c").out == "wrote q.c and q.h\n"
    assert command("export lookup --functions Q --out q.c").status == 0
    assert len(Path("q.h").read_text().splitlines()) < 60
    assert "tabgen_self_test()" in Path("q.c").read_text()[:300]
    Path("mine.h").write_text("int mine;")
    assert "would be replaced" in refused("export lookup --out mine.c")
    assert (Path("mine.h").read_text(), Path("mine.c").exists()) == ("int mine;", False)


@pytest.mark.parametrize(("compiler", "name"), [("gcc", "some.h"), ("gfortran", "some.f90")])
def test_some_of_the_functions(command, compiler, name):
    program(compiler)
    assert command(f"export lookup --functions Q --out {name}").status == 0
    text = Path(name).read_text("ascii")
    assert "tabgen_q_l_over_lambda" in text
    assert "tabgen_g0" not in text
    words = tabgen.__version__, "1e-15", "normal", "MIT", "tabgen_q("
    assert all(word in text[:1850] for word in words)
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
