import math
import sys
import tracemalloc
from decimal import Decimal
from fractions import Fraction
from functools import partial

import numba
import numpy as np
import pandas as pd
import pytest

import tabgen
from tabgen import lookup
from tabgen.lookup import compiled
from tests.support import ANTENNA, python, true_complex

BACKENDS = pytest.mark.parametrize("backend", ["numpy", "numba"])
GRID = np.arange(24.0).reshape(2, 3, 4) ** 2 / 4


@BACKENDS
@pytest.mark.parametrize(
    "given", [3, 3.0, np.float32(3), np.int8(3), np.array(3.0), Fraction(3), Decimal(3)], ids=repr
)
def test_scalars_give_scalars(given, backend):
    for value in (lookup.q(given, backend=backend), lookup.evaluate(given, "q", backend)["Q"]):
        assert type(value) is np.complex128
        assert value == pytest.approx(true_complex("Q", 3), rel=1e-15)


@BACKENDS
@pytest.mark.parametrize(
    "given",
    [
        GRID,
        GRID.T,
        GRID[:, ::-1, ::2],
        GRID.astype(np.float32),
        GRID.astype(">f8"),
        GRID.astype(int),
        GRID.tolist(),
        np.broadcast_to(2.0, (3, 2)),
        np.broadcast_to(2, (3, 2)),
        [2],
        np.empty((0, 3)),
        [],
    ],
)
def test_arrays_keep_their_shape(given, backend):
    x = np.array(given, float)
    expected = np.reshape([true_complex("G1", point) if point else 0 for point in x.flat], x.shape)
    result = lookup.g1(given, backend=backend)
    assert (result.shape, result.dtype) == (x.shape, np.complex128)
    np.testing.assert_allclose(result, expected, rtol=1e-14)


@BACKENDS
def test_a_long_strided_array_is_the_same_in_every_block(backend):
    few = np.array([0.01, 1.5, 30, 100, math.nan, 7, 8])
    many = np.tile(few, 60_000)[::2]
    expected = np.tile(lookup.g0(few, backend=backend), 60_000)[::2]
    np.testing.assert_array_equal(lookup.g0(many, backend=backend), expected)


@pytest.mark.parametrize("dtype", [float, "Float64", "Int64"])
def test_a_series_keeps_its_index(dtype):
    result = lookup.m(l_over_lambda=pd.Series([1, None], ["a", "b"], dtype))
    assert list(result.index) == ["a", "b"]
    assert result["a"] == pytest.approx(true_complex("M", 1, True), rel=1e-15)
    assert np.isnan(result["b"])


@pytest.mark.parametrize("function", [lookup.m, partial(tabgen.nearest, "M")])
def test_an_xarray_keeps_its_labels(function):
    xarray = pytest.importorskip("xarray")
    given = xarray.DataArray([[1.0, 2.0]], {"run": ["a"], "f": [7, 8]}, attrs={"units": "rad"})
    result = function(given)
    assert (result.dims, result.attrs) == (("run", "f"), {})
    assert result.sel(run="a", f=8).item() == pytest.approx(true_complex("M", 2), rel=1e-15)


def test_a_quantity_is_converted_or_refused():
    units = pytest.importorskip("astropy.units")
    assert lookup.m([180] * units.deg)[0] == pytest.approx(true_complex("M", math.pi), rel=1e-15)
    with pytest.raises(tabgen.InputError, match="no unit"):
        lookup.m(l_over_lambda=3 * units.m)


def test_a_mask_hides_a_bad_value():
    assert lookup.m(np.ma.array([1, -999], mask=[0, 1])).mask.tolist() == [False, True]


@BACKENDS
@pytest.mark.parametrize("x", [math.nan, 0.25, 10.75, 11.25, 1e6 + 0.25])
def test_nan_and_poles_are_quiet(x, backend):
    with np.errstate(all="raise"):
        for given in (x, [x]):
            values = lookup.evaluate(functions=ANTENNA, backend=backend, l_over_lambda=given)
            for name, value in values.items():
                is_nan = name != "M" or math.isnan(x)
                assert np.isnan([np.real(value), np.imag(value)]).ravel().tolist() == [is_nan] * 2


@BACKENDS
@pytest.mark.parametrize(
    ("given", "message"),
    [
        (-1.5, "-1.5 is negative"),
        (-2, "-2 is negative"),
        (math.inf, "inf is infinite"),
        (1e101, r"1e\+101 is past the limit"),
        (10**400, "past the limit"),
        ([1, math.nan, -3, -4], r"-3.0 at index \[2\] is negative"),
        ([[1, 2], [math.inf, -1]], r"inf at index \[1, 0\] is infinite"),
        (np.append(np.ones(100_000), -5), r"-5.0 at index \[100000\]"),
        (np.array([1, math.nan, -3]), r"-3.0 at index \[2\] is negative"),
        (np.array([np.finfo(np.longdouble).max]), "past the limit"),
        (np.array([1, 1e101]), "past the limit"),
        ([1, 2 + 3j], r"\(2\+3j\) at index \[1\] is complex"),
        ("1.5", "not a real number"),
        ([1, None], "None at index"),
        ([[1], [1, 2]], "not a regular array"),
        (None, "exactly one"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_input_is_named(given, message, backend):
    with pytest.raises(tabgen.InputError, match=message):
        lookup.g0(given, backend=backend)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"l_over_lambda": 1.0}, "exactly one"),
        ({"backend": "c"}, "unknown backend"),
        ({"functions": ("Si",)}, "unknown function"),
    ],
)
def test_bad_options(keywords, message):
    with pytest.raises(tabgen.InputError, match=message):
        lookup.evaluate(1.0, **keywords)


def test_working_memory_does_not_grow_with_the_input():
    def beyond_the_result(size):
        x = np.tile(np.linspace(0, 100, 1000, dtype=np.float32), size // 500)[::2]
        tracemalloc.start()
        result = lookup.g0(x)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak - result.nbytes

    lookup.g0([0.1, 1, 100] * 9)  # This loads the coefficients.
    assert beyond_the_result(3_000_000) < 1.1 * beyond_the_result(300_000) < 20e6


def test_only_numpy_is_imported():
    code = """
import sys
from tabgen import lookup
lookup.evaluate([0.1, 1, 100]), lookup.q(1.0)
print({"mpmath", "pandas", "pyarrow", "numba", "scipy", "typer"} & set(sys.modules))
"""
    assert python(code) == "set()\n"


def test_without_numba_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    with pytest.raises(tabgen.MissingExtraError, match=r"hallen-tabgen\[fast\]"):
        lookup.evaluate([1.0], backend="numba")


def test_inside_a_users_compiled_code():
    @numba.njit
    def ratio(x):
        return compiled.g0(x) / compiled.q(l_over_lambda=x)

    for x in (0.1, 4.37, 100.1):
        expected = true_complex("G0", x) / true_complex("Q", x, True)
        assert ratio(x) == pytest.approx(expected, rel=1e-14)


def test_a_bad_argument_in_a_parallel_loop_gives_nan():
    code = """
import numba, numpy as np
from tabgen.lookup import compiled
@numba.njit(parallel=True)
def values(x):
    found = np.zeros(len(x), np.complex128)
    for i in numba.prange(len(x)):
        found[i] = compiled.g0(x[i])
    return found
found = values(np.array([1, -1e-17, np.inf, 1e101, np.nan, 1]))
print(np.isnan(found.real) & np.isnan(found.imag), found[0] == found[-1] != 0)
"""
    assert python(code) == "[False  True  True  True  True False] True\n"


@pytest.mark.parametrize("call", [lambda x: compiled.m(), lambda x: compiled.m(x, x)])
def test_a_call_without_exactly_one_argument_does_not_compile(call):
    with pytest.raises(tabgen.InputError, match="exactly one"):
        numba.njit(call).compile((numba.float64,))


@pytest.mark.long
def test_the_compilation_is_cached(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    code = """
from tabgen import lookup
from tabgen.lookup import _kernels, compiled
lookup.g0([1.0], backend="numba"), compiled.g0(1.0)
print([len(kernel.stats.cache_misses) for kernel in (compiled.g0, *_kernels._shared_kernels()[:2])])
"""
    assert [python(code), python(code)] == ["[1, 1, 1]\n", "[0, 0, 0]\n"]


@pytest.mark.long
def test_a_cache_that_cannot_be_written_only_costs_time(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    code = """
import resource, warnings, tabgen
from tabgen.lookup import compiled, ufuncs
warnings.simplefilter("error")
resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))
print(tabgen.lookup.g0([1.0], backend="numba")[0], compiled.g0(1.0), ufuncs.g0(1.0))
print(tabgen.nearest("Si", [1.0] * 99, backend="numba")[0])
"""
    expected = [true_complex("G0", 1)] * 3 + [true_complex("Si", 1)]
    assert list(map(complex, python(code).split())) == pytest.approx(expected, rel=1e-15)


def test_a_library_that_another_thread_is_still_importing(monkeypatch, tmp_path):
    for name in ("pandas", "xarray", "pint", "astropy.units", "astropy.table", "distributed"):
        monkeypatch.setitem(sys.modules, name, type(sys)(name))
    assert lookup.m([1.0])[0] == pytest.approx(true_complex("M", 1), rel=1e-15)
    assert tabgen.write_table(tmp_path / "t.csv", radians=[1], jobs=1).exists()
