"""The complex steps against Arb: each part lies within its ball, and the balls are narrow."""

import math
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb, ctx

import tabgen
from tabgen.engine import double_double
from tabgen.engine.fast import anchors, complex_steps, fitting, nearest, trusted
from tabgen.engine.fast.backends import NUMPY
from tabgen.engine.fast.complex_values import BESIDE_AN_AXIS
from tabgen.engine.fast.values import enclose_doubles
from tabgen.engine.functions import find_function, of_complex
from tabgen.verify.complex_vectors import _parts as arb_parts

NAMES = ["Si", "Ci", "Cin", "Ei", "E1", "Shi", "Chi"]
EPSILON = 2.0**-52


def in_every_octant(draws, along, across):
    x, y = np.where(draws.random(len(along)) < 0.5, (along, across), (across, along))
    signs = draws.choice([-1.0, 1.0], (2, len(x)))
    return np.column_stack([x * signs[0], y * signs[1]]).view(complex).ravel()


def corners_of_cells(draws, count):
    """The cells of the anchors nearest to 0 in each grid are the hardest."""
    spacings = 2.0 ** draws.integers(-5, 1, count)
    along = draws.choice([8, 8, 9, 15], count) + 0.5
    along[spacings == 1] += draws.choice([0, 0, 30, 56], (spacings == 1).sum())
    across = np.floor(draws.random(count) ** 2 * along) + 0.5
    nudged = (each * (1 + EPSILON * draws.choice([-1, 1], count)) for each in (along, across))
    return [each * spacings for each in nudged]


def changes_of_method(draws, count):
    along = draws.choice([anchors.ANCHORS_START, 0.5, 8, anchors.ANCHORS_END], count)
    along *= 1 - EPSILON * draws.integers(0, 2, count)
    return along, along * draws.choice([1, 0.999, 0.4, 1e-3], count)


def edges_of_the_strips(draws, count):
    along = np.exp(draws.uniform(-3, 6.5, count))
    return along, BESIDE_AN_AXIS * np.minimum(along, 1) * draws.choice([0.999, 1.001], count)


def beside_and_on_the_axes(draws, count):
    along = np.exp(draws.uniform(-8, 6.5, count))
    return along, draws.choice([0, 5e-324, 1e-300, 1e-62, 1e-30, 1e-12], count)


def tiny(draws, count):
    along = 2.0 ** -np.append(draws.uniform(2, 230, count - 3), [1074, 1050, 600])
    return along, along * draws.random(count) ** 8


def overflows_and_underflows(draws, count):
    along = draws.choice([702, 716.3, 738.5, 760, 1400, 1460, 1529], count) + draws.random(count)
    return along, draws.choice([0, 1e-320, 1e-300, 1e-5, 2, 700, 1e300], count)


def far_along_the_axes(draws, count):
    return 10 ** draws.uniform(2, 308, count), 10 ** draws.uniform(-12, 2.5, count)


KINDS = [
    corners_of_cells,
    changes_of_method,
    edges_of_the_strips,
    beside_and_on_the_axes,
    tiny,
    overflows_and_underflows,
    far_along_the_axes,
]


def true_parts(name, z):
    """Arb's parts, each to 130 bits."""
    for bits in (300, 1500, 5000):
        with ctx.workprec(bits):
            parts = arb_parts(name, z.real, z.imag)
        if all(part.is_zero() or part.rel_accuracy_bits() > 130 for part in parts):
            return parts
    raise AssertionError(z)


def shares_and_widths(name, z):
    """Each error over its radius, and each radius over its value."""
    shares, widths, seen = [], [], 0
    with np.errstate(all="ignore"), ctx.workprec(300):
        for rows, parts in enclose_doubles(of_complex(find_function(name)), z, "radians", NUMPY):
            seen += len(rows)
            for i, point in enumerate(z[rows].tolist()):
                for true, (ball, exponent) in zip(true_parts(name, point), parts, strict=True):
                    high, low, radius = (float(each[i]) for each in ball)
                    if true.is_zero():
                        assert (high, low, radius) == (0, 0, 0), point
                        continue
                    scale = arb(2) ** int(exponent[i])
                    # Far outside the doubles, a ball is that of a stand-in with the same sign.
                    if abs(true) > arb(2) ** 1100 or abs(true) < arb(2) ** -1150:
                        assert not arb(2) ** -1076 < abs(high) * scale < arb(2) ** 1025, point
                        assert (true > 0) == (high > 0) or radius > abs(high), point
                        continue
                    shares.append(float(abs(true / scale - high - low) / radius))
                    widths.append(radius / abs(high))
    assert seen == len(z)
    return shares, widths


@pytest.mark.parametrize("count", [30, pytest.param(600, marks=pytest.mark.long)])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", NAMES)
def test_each_part_lies_within_its_ball(name, kind, count):
    draws = np.random.default_rng([NAMES.index(name), KINDS.index(kind)])
    shares, widths = shares_and_widths(name, in_every_octant(draws, *kind(draws, count)))
    assert 1e-4 < max(shares) <= 1
    assert np.median(widths) < 2.0**-84
    assert np.percentile(widths, 95) < 2.0**-64


@pytest.mark.parametrize(
    ("name", "corner"), [("E1", 8.5 + 0.5j), ("E1", -72 + 0.001j), ("Shi", 0.25 + 0.25j)]
)
def test_each_bound_is_approached_at_its_worst_place(name, corner):
    z = corner * (1 + 1e-3 * np.random.default_rng(5).uniform(-1, 1, 300))
    assert 0.004 < max(shares_and_widths(name, z)[0]) <= 1


@pytest.mark.parametrize(
    ("name", "start"),
    [("Si", 5.97 + 3j), ("Ci", -5.9 + 3j), ("Cin", 8.3 + 3.6j), ("Ei", 0.37 + 0j)],
)
def test_beside_a_complex_zero(name, start):
    """Nearly every bit cancels there, so the exact path has to decide."""
    zero = start
    for _ in range(30):
        value, ahead = (tabgen.nearest(name, zero + step) for step in (0, 1e-7))
        zero = complex(zero - value * 1e-7 / (ahead - value))
    z = zero * (1 + EPSILON * np.arange(-30, 30))
    expected = [complex(*map(float, true_parts(name, point))) for point in z.tolist()]
    assert max(map(abs, expected)) < 1e-12
    assert max(shares_and_widths(name, z)[0]) <= 1
    assert tabgen.nearest(name, z).tolist() == expected


@pytest.mark.parametrize("backend", ["numpy", pytest.param("numba", marks=pytest.mark.long)])
@pytest.mark.parametrize("name", NAMES)
def test_arrays_have_the_bits_of_the_exact_path_and_seldom_need_it(name, backend, monkeypatch):
    draws = np.random.default_rng(NAMES.index(name))
    z = np.concatenate([in_every_octant(draws, *kind(draws, 25)) for kind in KINDS])
    zeros = [complex(x, y) for x in (0.0, -0.0) for y in (0.0, -0.0)]
    z = np.append(z, [*zeros, complex(math.nan, 1), complex(1, math.nan), 1e308 - 1e308j])
    expected = np.array([tabgen.nearest(name, point) for point in z])
    exact, asked = nearest.nearest_at, []
    monkeypatch.setattr(nearest, "nearest_at", lambda *given: asked.append(0) or exact(*given))
    assert tabgen.nearest(name, z, backend=backend).tobytes() == expected.tobytes()
    assert 6 <= len(asked) <= 10


def test_the_complex_product_and_sum():
    draws = np.random.default_rng(4)
    numbers = draws.uniform(-2, 2, (3, 4, 500))
    numbers[:, 1::2] = np.spacing(numbers[:, ::2]) * draws.uniform(-0.5, 0.5, (3, 2, 500))
    found = np.array(double_double.multiply_add(*map(tuple, numbers)))
    shares = []
    with ctx.workprec(300):
        for row in range(500):
            a, b, c, result = (
                acb(arb(each[0]) + each[1], arb(each[2]) + each[3])
                for each in (*numbers[:, :, row], found[:, row])
            )
            shares.append(float(abs(a * b + c - result) / (abs(a * b) + abs(c))) * 2.0**100)
    assert 0.01 < max(shares) <= 1


def test_a_sum_still_holds_a_term_that_is_too_small_to_scale():
    ball, exponent = complex_steps.scaled_sum(((0.0, 0.0, 0.0), 0), ((1.0, 0.0, 0.0), -900))
    assert abs(Fraction(2) ** -900 - Fraction(float(ball[0]))) <= ball[2] * 2.0**exponent


def test_the_stored_anchors():
    records = anchors.stored_anchors().reshape(-1, anchors.RECORD_LENGTH)
    for number, (anchor, record) in enumerate(zip(anchors.all_anchors(), records, strict=True)):
        if anchor is not None and (number % 7 == 0 or anchor.imag == 0):
            with ctx.workprec(400):
                e1, slope = acb(anchor).expint(1), (-acb(anchor)).exp() / anchor
                for true, parts in ((e1, record[:4]), (slope, record[4:])):
                    stored = acb(arb(parts[0]) + parts[1], arb(parts[2]) + parts[3])
                    assert abs(stored / true - 1) < 2.0**-105
        if number % 500 == 0:
            with fitting.decimal.localcontext(fitting._ARITHMETIC):
                assert fitting.anchor_record(anchor) == record.tolist()
    assert anchors.PATH.stat().st_size < 900_000


def test_the_self_test_reaches_every_step_and_notices_a_wrong_one():
    def spoiling(spoilt):
        def spoil(x, y, data):
            return [((a, b + 2.0**-75 * a, c), power) for (a, b, c), power in spoilt(x, y, data)]

        return NUMPY._replace(complex_step=lambda step: spoil if step is spoilt else step)

    steps = [
        step
        for step in vars(complex_steps).values()
        if list(getattr(step, "__annotations__", ()))[:3] == ["x", "y", "data"]
    ]
    assert len(steps) == 7
    ci, shi = (of_complex(find_function(name)) for name in ("Ci", "Shi"))
    assert trusted._fault_of(ci, "radians", NUMPY) is None
    for step in steps:
        function = shi if step.__name__ in ("odd_powers", "e1_beside_the_real_axis") else ci
        assert "wrong value" in trusted._fault_of(function, "radians", spoiling(step))


def test_memory_beyond_the_result_stays_flat():
    def extra_bytes(rows):
        z = np.full(rows, 0.01 + 0.02j)
        tracemalloc.start()
        result = tabgen.nearest("Shi", z)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak - result.nbytes

    assert extra_bytes(600_000) < extra_bytes(100_000) + 2 * 500_000
