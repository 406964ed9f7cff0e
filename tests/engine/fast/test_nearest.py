import math
import tracemalloc
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from flint import arb, ctx

import tabgen
from tabgen.engine.fast import nearest
from tabgen.engine.functions import VECTOR_FUNCTIONS, names_of
from tabgen.engine.intervals import Interval
from tests.support import fraction_of, true_complex, true_parts

NAMES = pytest.mark.parametrize("name", names_of(VECTOR_FUNCTIONS))


@pytest.fixture
def slow_path(monkeypatch):
    """The arguments that the engine had to decide."""
    taken, decide = [], nearest.nearest_at
    monkeypatch.setattr(
        nearest, "nearest_at", lambda f, x, unit: taken.append(x) or decide(f, x, unit)
    )
    return taken


def assert_same_bits(found, expected):
    np.testing.assert_array_equal(
        *(np.array(values, complex).view(np.int64) for values in (found, expected))
    )


@NAMES
def test_all_the_vectors(name, slow_path):
    """Their doubles are proved in Arb, by `make verify`."""
    vectors = tabgen.load(f"vectors/{name.lower()}", complex=True)
    assert_same_bits(tabgen.nearest(name, vectors.x), vectors[name])
    assert len(slow_path) < 350


@NAMES
@pytest.mark.parametrize(("key", "top"), [("L", 69), ("l_over_lambda", 11)])
def test_random_points(name, key, top, slow_path):
    x = np.random.default_rng(1944).uniform(0, top, 20_000)
    x[::2] *= -1 if name in ("Si", "Cin", "Ei", "Shi") else 1
    found = tabgen.nearest(name, **{key: x})
    assert found.dtype == (np.complex128 if name[0] in "MGQ" else np.float64)
    assert_same_bits(found[::79], [true_complex(name, point, key != "L") for point in x[::79]])
    assert len(slow_path) < 3


def test_constructed_near_ties_take_the_slow_path(slow_path):
    # x²/4 is a tie for these, which Cin x = x²/4 − x⁴/96 + … misses by a relative 2⁻¹³⁰.
    ties = [math.ldexp(odd, -90) for odd in range(2**27 - 199, 2**27, 2)]
    assert all((Fraction(x) ** 2).numerator.bit_length() == 54 for x in ties)
    expected = [float(true_parts("Cin", x, bits=300)[0]) for x in ties]
    assert tabgen.nearest("Cin", ties).tolist() == expected
    assert sorted(slow_path) == ties


def test_the_doubles_next_to_zeros_and_poles_take_the_slow_path(slow_path):
    with ctx.workprec(200):
        poles = [float(fraction_of(arb.pi() * (k + 0.5))) for k in range(22)]
    for name, hard in (("Ci", [0.6165054856207163, 3.3841804225511862]), ("Q", poles)):
        found = tabgen.nearest(name, [*hard, *np.linspace(1, 2, 60)])
        assert_same_bits(found[: len(hard)], [true_complex(name, x) for x in hard])
        assert set(hard) <= set(slow_path)


@pytest.mark.parametrize("copies", [1, 100])
def test_nan_poles_and_zeros(copies):
    x = np.tile([math.nan, 0.25, 10.75, 0.0], copies)
    with np.errstate(all="raise"):
        g0, ci = (tabgen.nearest(name, l_over_lambda=x) for name in ("G0", "Ci"))
    assert np.isnan([g0.real, g0.imag])[:, -4:].tolist() == [[True, True, True, False]] * 2
    assert np.isnan(ci[-4:]).tolist() == [True, False, False, True]
    assert_same_bits(tabgen.nearest("Si", [0.0, -0.0] * copies), [0.0, -0.0] * copies)
    # What underflows keeps its sign.
    assert_same_bits(tabgen.nearest("G0", [1e-200] * copies), [complex(0.0, -0.0)] * copies)


def test_a_value_that_underflows_is_undecided_until_its_sign_is_known():
    assert nearest._signed_double(Interval(-1, 3, 2**2000)) is None
    assert repr(nearest._signed_double(Interval(-3, -1, 2**2000))) == "-0.0"


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [("E1", 700, 746), ("Ci", 1e305, 1.7e308), ("Cin", 1e-162, 1e-153), ("G2", 1e-47, 1e-43)],
)
def test_subnormal_results_need_no_slow_path(name, low, high, slow_path):
    x = np.geomspace(low, high, 200)
    assert_same_bits(tabgen.nearest(name, x), [true_complex(name, each) for each in x])
    assert not slow_path


def test_memory_beyond_the_result_stays_flat():
    peaks = []
    for count in (100_000, 600_000):
        x = np.linspace(0.1, 300, count)
        tracemalloc.start()
        tabgen.nearest("Si", x)
        peaks.append(tracemalloc.get_traced_memory()[1] - x.nbytes)
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0] + 1e5


def test_an_unknown_backend_is_refused():
    with pytest.raises(tabgen.InputError, match="numpy or numba"):
        tabgen.nearest("Si", 1.0, backend="gpu")


def test_shapes_and_labels():
    assert type(tabgen.nearest("Si", 1)) is type(tabgen.nearest("Si", 1.0)) is np.float64
    assert tabgen.nearest("M", np.ones((2, 0, 3))).shape == (2, 0, 3)
    assert tabgen.nearest("M", np.float32([[1], [2]]))[1, 0] == true_complex("M", 2)
    assert tabgen.nearest("Si", pd.Series([-1.0], ["a"]))["a"] == true_complex("Si", -1)
    assert tabgen.nearest("Ci", np.ma.array([1, -9], mask=[0, 1])).mask.tolist() == [False, True]


@pytest.mark.parametrize(
    ("name", "given", "cause"),
    [
        ("Ci", [1, -2], r"-2 at index \[1\] is negative"),
        ("G0", -1.0, "negative"),
        ("Si", [-math.inf], "infinite"),
        ("G0", 1j, "complex"),
        ("Si", None, "exactly one"),
        ("li", 1, "unknown function"),
    ],
)
def test_bad_input(name, given, cause):
    with pytest.raises(tabgen.InputError, match=cause):
        tabgen.nearest(name, given)


def test_a_default_integer_of_32_bits_changes_nothing(monkeypatch):
    """NumPy 1 has such integers on Windows."""
    where = np.where

    def narrow(condition, *choices):
        result = where(condition, *choices)
        return result.astype(np.int32) if {*map(type, choices)} == {int} else result

    monkeypatch.setattr(np, "where", narrow)
    x = [1e-310, 1.0, -2.0, 3.0, 200.0]
    for name in ("Si", "Ei"):
        assert_same_bits(tabgen.nearest(name, x), [true_complex(name, each) for each in x])
