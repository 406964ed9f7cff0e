"""The stated bounds, against Arb, for every way to evaluate."""

import math
from fractions import Fraction

import numpy as np
import pytest

from tabgen import lookup
from tabgen.lookup import _fit, _scheme, compiled, ufuncs
from tests.support import ANTENNA, true_values

UNITS = pytest.mark.parametrize("in_wavelengths", [False, True], ids=["radians", "wavelengths"])


def with_neighbours(x, reach=1):
    return (
        (np.asarray(x).view(np.int64)[:, None] + np.arange(-reach, reach + 1)).view(float).ravel()
    )


def every_way(x, in_wavelengths):
    """[way, function, point]"""
    key = "l_over_lambda" if in_wavelengths else "L"
    ways = [
        list(lookup.evaluate(functions=ANTENNA, backend=backend, **{key: x}).values())
        for backend in ("numpy", "numba")
    ]
    for module in (lookup, compiled):
        functions = [getattr(module, name.lower()) for name in ANTENNA]
        ways.append([[function(**{key: point}) for point in x.tolist()] for function in functions])
    ending = "_l_over_lambda" if in_wavelengths else ""
    ways.append([getattr(ufuncs, name.lower() + ending)(x) for name in ANTENNA])
    for size in (3, 50):
        pieces = np.array_split(x, len(x) // size + 1)
        values = [list(lookup.evaluate(functions=ANTENNA, **{key: y}).values()) for y in pieces]
        ways.append(np.concatenate(values, axis=1))
    return np.array(ways)


def errors(x, in_wavelengths):
    """The exact error [way, function, point], and the true value [function, point]."""
    true = [true_values(ANTENNA, point, in_wavelengths, 70) for point in x]
    high = np.array([[complex(*map(float, parts)) for parts in row] for row in true]).T
    low = np.array(
        [
            [complex(*(float(p - Fraction(float(p))) for p in parts)) for parts in row]
            for row in true
        ]
    ).T
    return (every_way(x, in_wavelengths) - high) - low, high


def assert_within(bound, x, in_wavelengths):
    error, true = errors(x[(x % 0.5 != 0.25) | (not in_wavelengths)], in_wavelengths)
    assert np.max(np.abs(error) / np.abs(true)) <= bound


def in_unit(l_over_lambda, in_wavelengths):
    return np.asarray(l_over_lambda, float) * (1 if in_wavelengths else math.tau)


@pytest.mark.long
@UNITS
def test_both_sides_of_every_tiles_edges(in_wavelengths):
    edges = in_unit([*(np.arange(32, 2816) + 0.5) / 256, 0.125], in_wavelengths)
    assert_within(1e-15, with_neighbours(edges), in_wavelengths)


@UNITS
def test_beside_every_pole(in_wavelengths):
    poles = np.arange(22) / 2 + 0.25
    offsets = np.outer([-1, 1], 10.0 ** np.arange(-13, -1, 1.5)).ravel()
    nearest = with_neighbours(in_unit(poles, in_wavelengths), 3)
    farther = in_unit(np.add.outer(poles, offsets).ravel(), in_wavelengths)
    assert_within(1e-15, np.concatenate([nearest, farther]), in_wavelengths)


@UNITS
def test_random_points(in_wavelengths):
    random = np.random.default_rng(1944)
    x = [*random.uniform(0, 11, 1500), *random.uniform(0, 0.3, 700), 11]
    assert_within(
        1e-15, in_unit([*x, *10 ** random.uniform(-70, -1, 100)], in_wavelengths), in_wavelengths
    )


@UNITS
def test_each_part_of_a_short_antenna_down_to_underflow(in_wavelengths):
    random = np.random.default_rng(1945)
    L = [*random.uniform(0, 0.4, 200), *10 ** random.uniform(-50, -1, 200)]
    L = np.array([*L, *10 ** random.uniform(-322, -50, 40)])
    error, true = errors(L / math.tau if in_wavelengths else L, in_wavelengths)
    for part in (np.real, np.imag):
        assert np.all(np.abs(part(error)) <= 1e-14 * np.abs(part(true)) + math.ulp(0.0))


@UNITS
def test_long_antennas_up_to_the_limit(in_wavelengths):
    random = np.random.default_rng(1946)
    x = [*random.uniform(11, 20, 400), *10 ** random.uniform(1.1, 6, 400)]
    x += [*10 ** random.uniform(6, 99, 100)]
    special = [11, 11.25, 11.75, 12, 12.5, 1000.25, 999_999.75, 1e6]
    # Poles on both sides of where the reduction of radians changes its method.
    special += [*(random.integers(22, 4_000_000, 150) / 2 + 0.25), 1e7 / math.tau]
    points = [
        in_unit(x, in_wavelengths),
        with_neighbours(in_unit(special, in_wavelengths), 2),
        [1e100],
    ]
    assert_within(1e-14, np.concatenate(points), in_wavelengths)


def test_the_fit_reproduces_the_shipped_coefficients():
    tiles = np.load(_scheme.DATA / "tiles.npy")
    for tile in (32, 64, 127, 128, 1000, 2816):
        np.testing.assert_array_equal(_fit.fit_tile(tile), tiles[:, tile - 32])
    np.testing.assert_array_equal(_fit.fit_short(), np.load(_scheme.DATA / "short.npy"))
    np.testing.assert_array_equal(_fit.locate_poles(), np.load(_scheme.DATA / "poles.npy"))
    assert sum(path.stat().st_size for path in _scheme.DATA.iterdir()) <= 2e6
