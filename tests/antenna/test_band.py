"""A band is fitted to a few solutions. It is held to single calls, which are each solved."""

import numpy as np
import pytest

from tabgen import antenna
from tabgen._common.progress import SILENT
from tabgen.antenna._converged import band, solving
from tabgen.antenna._converged.mesh import Arm

HERTZ_A_WAVELENGTH = 299_792_458 / 10
WIRE = {"length": 10, "radius": 1e-3, "model": "converged"}
AGREEMENT = 5e-4


def answers(frequency, load, angle, wire):
    impedance = antenna.input_impedance(frequency=frequency, **wire)
    current = antenna.current(frequency=frequency, load=load, angle=angle, **wire)
    return np.array([impedance, impedance.real, current, abs(current) ** 2])


def worst_disagreement(l_over_lambda, load=50, angle=90, wire=WIRE):
    """At the nulls, at the peaks and at some other rows."""
    frequencies = l_over_lambda * HERTZ_A_WAVELENGTH
    band = answers(frequencies, load, angle, wire)
    sizes = np.abs(band[2])
    turns = np.flatnonzero(np.diff(np.sign(np.diff(sizes)))) + 1
    others = np.random.default_rng(len(sizes)).integers(len(sizes), size=12)
    rows = np.unique([*turns - 1, *turns, *turns + 1, *others])
    singles = np.array([answers(frequencies[row], load, angle, wire) for row in rows]).T
    return np.abs(band[:, rows] / singles - 1).max()


@pytest.mark.long
@pytest.mark.parametrize("seed", range(12))
def test_a_random_band_agrees_with_single_calls(seed):
    draws = np.random.default_rng(seed)
    radius = 10 ** draws.uniform(-7, -1.5)
    wire = WIRE | {"radius": radius, "geometry": draws.choice(["dipole", "monopole"])}
    wire["gap"] = draws.choice([None, radius / 2, 0.9])
    low, high = 10 ** draws.uniform(-5, -0.3), draws.uniform(0.6, 2.4)
    spacing = draws.choice([np.linspace, np.geomspace])
    lengths = spacing(low, high, draws.choice([60, 400, 5000]))
    load = draws.choice([0, 50, 2000, 300j, -900j])
    assert worst_disagreement(lengths, load, draws.uniform(20, 90), wire) < AGREEMENT


def test_the_bottom_of_a_null():
    assert worst_disagreement(np.linspace(0.05, 2.4, 10_000)) < AGREEMENT


def test_a_short_antennas_resistance_over_five_decades():
    assert worst_disagreement(np.geomspace(1e-6, 0.2, 3000)) < AGREEMENT


def test_a_coil_that_tunes_a_short_antenna_sharply():
    lengths = np.geomspace(1e-5, 0.15, 300)
    coil = -1j * antenna.input_impedance(frequency=lengths[100] * HERTZ_A_WAVELENGTH, **WIRE).imag
    assert worst_disagreement(lengths, coil) < AGREEMENT


@pytest.mark.parametrize(("low", "high", "samples_a_radian"), [(0.2, 1.3, 0.5), (1.6, 2, 1.4)])
def test_the_estimated_error_covers_the_true_one(low, high, samples_a_radian, monkeypatch):
    """Once where the fit is poor, and once where only the mesh's jumps are left."""
    monkeypatch.setattr(band, "_SAMPLES_A_UNIT", samples_a_radian)
    arms = np.linspace(low, high, 150)[:, None] * 2 * np.pi * [1, 1e-4, 4e-4]

    def solve(arm):
        driven = solving.drive(arm)
        return band.solution(driven, [driven.weights.sum()])

    found = band.estimate(arms, solve, lambda found: np.zeros(len(found.values)), SILENT)
    errors = np.abs(found.values - [solve(Arm(*arm)) for arm in arms])
    assert errors.max() > 1e-10
    assert (errors <= found.errors).all()


def test_a_row_whose_doubt_is_unknown_is_solved():
    arms = np.linspace(0.2, 0.4, 40)[:, None] * 2 * np.pi * [1, 1e-4, 4e-4]

    def solve(arm):
        return band.solution(solving.drive(arm), [1j])

    found = band.estimate(arms, solve, lambda found: np.full(len(found.values), np.nan), SILENT)
    assert not found.errors.any()


def test_the_estimated_error_is_no_less_than_the_trial_fits_miss_by():
    """One solution is off by 1e-3. A trial fit that leaves it out misses it by as much."""
    x = np.linspace(0, 1, 13)
    solutions = np.exp(1j * x)[:, None] * [1, 2]
    solutions[7] += 1e-3
    _, errors = band._checked_fit(x, np.ones(13, bool), solutions)
    assert errors[6:9].min() > 1.2e-3


def test_a_fit_to_too_few_solutions_is_noticed(monkeypatch):
    monkeypatch.setattr(band, "_SAMPLES_A_UNIT", 0.3)
    assert worst_disagreement(np.linspace(0.05, 2.4, 1000)) < AGREEMENT


def test_frequencies_in_any_order_with_repeats_and_several_antennas_and_angles():
    frequencies = np.random.default_rng(1).choice(np.linspace(5e6, 9e6, 40), 80)
    lengths, angles = np.array([10, 12])[:, None, None], np.array([0, 40, 90])[:, None]
    given = WIRE | {"load": 50}
    found = antenna.current(**given | {"length": lengths}, angle=angles, frequency=frequencies)
    assert not found[:, 0].any()
    for row in range(0, 80, 16):
        single = antenna.current(**given | {"length": 12}, angle=40, frequency=frequencies[row])
        assert found[1, 1, row] == pytest.approx(single, rel=AGREEMENT)


def test_a_field_that_varies_is_solved_at_every_frequency(solved):
    antenna.current(frequency=np.linspace(5e6, 9e6, 40), load=50, field=(1, -1, 0), **WIRE)
    assert len(solved) == 40


def test_a_band_takes_few_solutions_however_many_frequencies_it_has(solved):
    antenna.input_impedance(frequency=np.linspace(1.5e6, 72e6, 100), **WIRE)
    assert len(solved) < 50
    solved.clear()
    antenna.input_impedance(frequency=np.linspace(1.5e6, 72e6, 100_000), **WIRE)
    assert len(solved) < 150


@pytest.mark.parametrize(
    "change",
    [{"load": 0}, {"load": 2000, "angle": 50}, {"load": 500j, "field": (1, 0.5j, -0.1)}],
)
def test_no_length_does_better_than_a_fitted_optimum(change, solved):
    given = {"radius": 1e-3, "wavelength": 40, "model": "converged", **change}
    found = antenna.optimum(periods=[2, 1], **given)
    assert len(solved) < 60
    for best in found:
        nearby = best.length / 40 + np.linspace(-0.002, 0.002, 9)
        x = np.concatenate([best.n + np.linspace(0, 1, 60), nearby.clip(best.n, best.n + 1)])
        assert np.abs(antenna.current(length=40 * x, **given)).max() < abs(best.current) * 1.0001


def test_a_doubtful_efficiency_alone_asks_for_more_solutions():
    values = np.ones((2, band.DRIVES + 1), complex)
    errors = np.zeros(values.shape)
    errors[1, band.EFFICIENCY] = 2 * AGREEMENT
    assert (solving._doubt(band.Estimate(values, errors)) > 1).tolist() == [False, True]
