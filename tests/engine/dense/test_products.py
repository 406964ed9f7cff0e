"""A wrong product from the BLAS never reaches a table."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tabgen.engine.dense.limbs.products import WrongProductError, series_sums
from tests.support import ROOT, program

ROWS, USED = 40, [5, 5, 3]


def operands(damage=lambda product: None):
    """Two anchors' coefficients and the powers. `damage` is done to the first product."""
    pending = [damage]

    class Faulty(np.ndarray):
        def __matmul__(self, other):
            product = np.asarray(self) @ other
            if pending:
                pending.pop()(product)
            return product

    draws = np.random.default_rng(1944)
    first, second = draws.integers(-500_000, 500_000, (2, 3, 2, 5)).astype(float)
    powers = draws.integers(-500_000, 500_000, (3, 5, ROWS)).astype(float)
    return [(first.view(Faulty), slice(0, 25)), (second, slice(25, ROWS))], powers, USED


def test_a_right_product_is_accepted_whatever_flags_it_raises():
    anchors, powers, _ = given = operands(lambda _: np.float64(1) / np.zeros(1))
    sums = series_sums(*given)
    for coefficients, rows in anchors:
        for limb, series, row in np.ndindex(3, 2, rows.stop - rows.start):
            assert sums[limb, series, rows][row] == sum(
                int(coefficients[limb - k, series, n]) * int(powers[k, n, rows][row])
                for k in range(limb + 1)
                for n in range(USED[k])
            )


@pytest.mark.parametrize(
    "errors",
    [
        {(0, 0): 1},
        {(5, 24): -(2.0**50)},
        {(1, 3): 0.25},
        {(1, 3): -0.25},
        {(1, 3): np.nan},
        {(1, 3): 2.0**64},
        {(2, 3): 1, (2, 4): -1},
        {(2, 3): 1, (3, 3): -1},
        {(2, 3): 1, (2, 4): -2, (2, 5): 1},
        {(2, 3): 1, (2, 4): -1, (3, 3): -1, (3, 4): 1},
    ],
    ids=str,
)
def test_errors_are_noticed_even_if_they_sum_to_nothing(errors):
    def damage(product):
        for place, error in errors.items():
            product[place] += error

    with pytest.raises(WrongProductError):
        series_sums(*operands(damage))


def test_a_checksum_that_could_be_inexact_is_refused():
    with pytest.raises(OverflowError):
        series_sums([(np.ones((1, 1, 1)), slice(0, 30_000))], np.ones((1, 1, 30_000)), [1])


def test_no_other_product_of_the_engine_or_the_lookup_goes_to_the_blas():
    words = (
        " @ ",
        "np.dot",
        ".dot(",
        "matmul",
        "tensordot",
        "optimize=",
        "linalg",
    )
    files = (file for name in ("engine", "lookup") for file in ROOT.glob(f"tabgen/{name}/**/*.py"))
    users = [file.name for file in files if any(x in file.read_text("utf-8") for x in words)]
    assert users == ["products.py"]


FAULTY_BLAS = """
#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>
typedef void gemm(int, int, int, int64_t, int64_t, int64_t, double, void *, int64_t, void *,
                  int64_t, double, double *, int64_t);
void scipy_cblas_dgemm64_(int o, int s, int t, int64_t m, int64_t n, int64_t k, double alpha,
                          void *a, int64_t la, void *b, int64_t lb, double beta, double *c,
                          int64_t lc) {
    gemm *sound = dlsym(dlopen(getenv("SOUND_BLAS"), RTLD_NOW), "scipy_cblas_dgemm64_");
    sound(o, s, t, m, n, k, alpha, a, la, b, lb, beta, c, lc);
    c[n - 1] += 1;
}
"""


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_faulty_blas_gives_the_right_table_and_one_warning(jobs, command):
    libraries = list(Path(np.__file__).parents[1].glob("numpy.libs/libscipy_openblas64_*"))
    if not libraries:
        pytest.skip("this NumPy has another BLAS")
    Path("faulty.c").write_text(FAULTY_BLAS)
    subprocess.run([program("cc"), "-shared", "-fPIC", "faulty.c", "-ldl"], check=True)

    words = f"table --radians 1:2.1:0.0001 --functions Si,Ci -j{jobs} --out t.csv".split()
    faulty = {"SOUND_BLAS": str(libraries[0]), "LD_PRELOAD": str(Path("a.out").absolute())}
    done = subprocess.run(
        [sys.executable, "-m", "tabgen", *words],
        env=os.environ | faulty,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr.count("\n")) == (0, 1)
    assert done.stderr.startswith("tabgen: warning: NumPy's BLAS returned a wrong")
    assert command("verify -j1 t.csv").status == 0
