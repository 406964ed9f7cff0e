"""A wrong result of NumPy's linear algebra never becomes an antenna's."""

import re

import numpy as np
import pytest

from tabgen import PrecisionError
from tabgen.antenna import Dipole
from tests.support import ROOT


@pytest.mark.parametrize("factor", [1 + 1e-8, 0, np.nan])
@pytest.mark.parametrize("place", [0, 7, -1])
def test_one_wrong_current_is_noticed(monkeypatch, place, factor):
    def solve(matrix, right, true_solve=np.linalg.solve):
        solution = true_solve(matrix, right)
        solution.flat[place] *= factor
        return solution

    monkeypatch.setattr(np.linalg, "solve", solve)
    with pytest.raises(PrecisionError, match="OPENBLAS_NUM_THREADS"):
        Dipole(20, radius=1e-3).impedance(7.1e6)


def test_a_wrong_current_for_one_of_many_angles_is_noticed(monkeypatch):
    def solve(matrix, right, true_solve=np.linalg.solve):
        solution = true_solve(matrix, right)
        if right.ndim == 2:
            solution[9, 5] *= 1 + 1e-6
        return solution

    monkeypatch.setattr(np.linalg, "solve", solve)
    with pytest.raises(PrecisionError):
        Dipole(20, radius=1e-3).received_current(7.1e6, 3, 50, angle=np.arange(1, 90))


@pytest.mark.parametrize("error", [1e-6, 1e-3, 1])
def test_wrong_weights_do_not_spoil_a_band(monkeypatch, error):
    def svd(matrix, true_svd=np.linalg.svd, **options):
        left, values, right = true_svd(matrix, **options)
        right[-1, 0] += error
        return left, values, right

    monkeypatch.setattr(np.linalg, "svd", svd)
    hertz = np.linspace(5e6, 30e6, 100)
    band = Dipole(20, radius=1e-3).impedance(hertz)
    singly = [Dipole(20, radius=1e-3).impedance(each) for each in hertz]
    np.testing.assert_allclose(band, singly, rtol=5e-4)


def test_nothing_else_goes_to_the_blas():
    pattern = re.compile(r" @ |dot\(|matmul|optimize=|linalg\.\w+")
    sources = (path.read_text("utf-8") for path in ROOT.glob("tabgen/antenna/**/*.py"))
    assert sorted(pattern.findall("".join(sources))) == ["linalg.solve", "linalg.svd"]
