"""The lookup's ufuncs behave as those of scipy.special do. test_accuracy.py has their bounds."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest

from tabgen.lookup import ufuncs
from tests.support import python, true_complex

X = np.array([0.3, 4.37, 100.1])
TRUE = pytest.approx([true_complex("G0", x) for x in X.tolist()], rel=1e-14)


def test_out_and_broadcasting():
    assert type(ufuncs.g0) is np.ufunc
    out = np.zeros((2, 3), complex)
    assert ufuncs.g0(X, out=out) is out
    assert (out[0], out[1]) == (TRUE, TRUE)
    assert ufuncs.g0(np.int8(3)) == pytest.approx(true_complex("G0", 3), rel=1e-15)


def test_a_series_and_a_mask_are_kept():
    series = ufuncs.g0(pd.Series(X, list("abc")))
    assert (list(series.index), series.to_numpy()) == (list("abc"), TRUE)
    assert ufuncs.g0(np.ma.array([1, -999], mask=[0, 1])).mask.tolist() == [False, True]


def test_dask_and_xarray_stay_lazy():
    dask_array, xarray = pytest.importorskip("dask.array"), pytest.importorskip("xarray")
    lazy = ufuncs.g0(dask_array.from_array(X, 2))
    labelled = ufuncs.g0(xarray.DataArray(X, dims="L").chunk(2))
    assert lazy.chunks == labelled.chunks == ((2, 1),)
    assert (lazy.compute(), labelled.to_numpy()) == (TRUE, TRUE)


@pytest.mark.parametrize("x", [math.nan, -1e-300, -math.inf, math.inf, 1e101, 0.25, 11.25])
def test_a_pole_or_an_argument_outside_the_domain_gives_nan_quietly(x):
    with np.errstate(all="raise"):
        assert np.isnan(ufuncs.q_l_over_lambda(np.full(35, x)).view(float)).all()


def test_an_unknown_name():
    assert len(dir(ufuncs)) == 10
    with pytest.raises(ImportError, match="g3"):
        from tabgen.lookup.ufuncs import g3  # noqa: F401


@pytest.mark.long
def test_a_fresh_process_unpickles_one_and_compiles_it_once(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    code = f"""
import pickle
from tabgen.engine import compiling
print(pickle.loads({pickle.dumps(ufuncs.g0)!r})(4.37), len(compiling._WRAPPERS))
"""
    value, compiled = python(code).split()
    assert (complex(value), compiled) == (pytest.approx(true_complex("G0", 4.37), rel=1e-15), "1")
    cached = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}
    assert len(cached) == 1
    python(code)
    assert {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")} == cached
