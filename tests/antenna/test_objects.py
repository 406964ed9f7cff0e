"""`Dipole` and `Monopole`, against reference values and against the laws that they must obey."""

import copy
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.polynomial.legendre import leggauss
from scipy import special

from tabgen import InputError, antenna
from tabgen.antenna import Dipole, Monopole
from tabgen.antenna._converged import loss
from validation import real_wires

COPPER, STAINLESS = 5.8e7, 1.4e6
# From a separate prototype of the method, extrapolated from two fine meshes. On four lossy dipoles
# a solver of another kind, by Chebyshev series in the Fourier domain, agreed with it to 1e-5.
# Total length, radius, MHz, σ, θ; Z, h, gain, efficiency, antenna factor into 50 Ω.
VALUES = [
    ((20, 1e-3, 7.1, None, 90), (66.421 - 41.697j, 12.768, 2.120, 1, -14.26)),
    ((20, 1e-3, 7.1, COPPER, 90), (67.593 - 40.659j, 12.774, 2.048, 0.9835, -14.21)),
    ((20, 1e-3, 21, COPPER, 45), (87.748 - 240.25j, 4.7851, 1.805, 0.9792, 1.27)),
    ((20, 1e-3, 1, COPPER, 90), (1.0987 - 4569.3j, 9.7284, 0.548, 0.7551, 19.46)),
    ((20, 1e-3, 0.1, STAINLESS, 90), (1.4311 - 46391j, 9.6819, -20.642, 0.0058, 39.63)),
    ((10, 5e-4, 14, STAINLESS, 90), (75.140 - 54.631j, 6.3521, 1.418, 0.8527, -7.33)),
    ((1, 3e-3, 145, None, 90), (78.302 + 20.178j, 0.6817, 2.157, 1, 11.62)),
]
# From the same source. MHz, radius, σ; total length, resistance.
RESONANT = [
    (7.1, 1e-3, None, 20.5360, 72.14),
    (14.2, 4e-4, 3.5e7, 10.2604, 74.68),
    (145, 3e-3, None, 0.97574, 72.03),
]


@pytest.mark.parametrize(("given", "expected"), VALUES)
def test_reference_values(given, expected):
    total_length, radius, megahertz, conductivity, angle = given
    impedance, effective_length, gain, efficiency, factor = expected
    dipole, hertz = Dipole(total_length, radius=radius, conductivity=conductivity), megahertz * 1e6

    assert dipole.impedance(hertz) == pytest.approx(impedance, rel=2e-3)
    assert dipole.impedance(hertz).real == pytest.approx(impedance.real, rel=2e-3)
    assert dipole.effective_length(hertz, angle) == pytest.approx(effective_length, rel=2e-3)
    assert dipole.gain(hertz, angle) == pytest.approx(gain, abs=0.03)
    assert dipole.efficiency(hertz) == pytest.approx(efficiency, rel=2e-3, abs=5e-5)
    assert dipole.antenna_factor(hertz, angle=angle) == pytest.approx(factor, abs=0.03)
    expected_current = 2 * effective_length / abs(impedance + 75 - 30j)
    assert abs(dipole.current(hertz, 75 - 30j, 2, angle)) == pytest.approx(expected_current, 4e-3)


@pytest.mark.parametrize(("given", "expected"), VALUES)
def test_a_monopole_is_half_of_its_dipole(given, expected):
    total_length, radius, megahertz, conductivity, angle = given
    impedance, effective_length, gain, efficiency, _ = expected
    monopole = Monopole(total_length / 2, diameter=2 * radius, conductivity=conductivity)
    hertz = megahertz * 1e6
    factor = 20 * math.log10(abs(impedance / 2 + 50) / (effective_length / 2 * 50))

    assert monopole.impedance(hertz) == pytest.approx(impedance / 2, rel=2e-3)
    assert monopole.effective_length(hertz, angle) == pytest.approx(effective_length / 2, rel=2e-3)
    assert monopole.gain(hertz, angle) == pytest.approx(gain + 3.0103, abs=0.03)
    assert monopole.efficiency(hertz) == pytest.approx(efficiency, rel=2e-3, abs=5e-5)
    assert monopole.antenna_factor(hertz, 50, angle) == pytest.approx(factor, abs=0.03)


@pytest.mark.parametrize(("megahertz", "radius", "conductivity", "length", "ohms"), RESONANT)
def test_resonance(megahertz, radius, conductivity, length, ohms):
    hertz, wire = megahertz * 1e6, {"radius": radius, "conductivity": conductivity}
    cut = Dipole.resonant(hertz, **wire)
    assert cut.total_length == pytest.approx(length, rel=2e-4)
    assert cut.impedance(hertz) == pytest.approx(ohms, rel=2e-3)
    assert Monopole.resonant(hertz, **wire).height == pytest.approx(length / 2, rel=2e-4)
    assert Dipole(length, **wire).resonances(0, 2 * hertz) == pytest.approx([hertz], rel=2e-4)


def test_resonances_are_where_the_reactance_rises_and_not_where_it_falls():
    dipole = Dipole(20, diameter=0.002, conductivity="copper")
    found = dipole.resonances(1e6, 60e6)
    # The arms are then near odd numbers of quarter waves.
    assert np.rint(found / (299_792_458 / 40)).tolist() == [1, 3, 5, 7]
    for hertz in found:
        below, above = dipole.impedance([hertz * (1 - 1e-7), hertz * (1 + 1e-7)]).imag
        assert below < 0 < above
    assert dipole.resonances(8e6, 20e6).shape == dipole.resonances(1, 1e5).shape == (0,)
    with pytest.warns(UserWarning, match="in hertz.*give 1e6 and 30e6"):
        assert dipole.resonances(1, 30).shape == (0,)


@pytest.mark.parametrize("kind", [Dipole, Monopole])
@pytest.mark.parametrize("conductivity", [None, "copper", "stainless steel", 3e4])
@pytest.mark.parametrize("hertz", [1e5, 7e6, 50e6])
def test_the_gain_averaged_over_the_sphere_is_the_efficiency(kind, conductivity, hertz):
    wire = kind(20, radius=5e-4, conductivity=conductivity)
    points, weights = leggauss(40)
    # Each hemisphere by itself, as a monopole's gain jumps at the ground.
    angles = np.degrees(np.arccos([(points + 1) / 2, (points - 1) / 2]))
    mean = np.sum(10 ** (wire.gain(hertz, angles) / 10) * weights) / 4
    assert mean == pytest.approx(wire.efficiency(hertz), rel=2e-3)


@pytest.mark.parametrize("skin_depths", [1e-3, 0.5, 2, 30, 1e4, 1e8])
def test_the_impedance_along_a_wire_of_any_skin_depth(skin_depths):
    radius, k = 1e-3, (1 - 1j) * skin_depths / 1e-3
    conductivity = abs(k) ** 2 / 376.730313
    ratio = special.jve(0, k * radius) / special.jve(1, k * radius)
    expected = k * ratio / (2 * math.pi * radius * conductivity)
    assert loss.series_impedance(radius, conductivity) == pytest.approx(expected, rel=1e-7)


def test_the_greatest_conductivity_is_that_of_a_perfect_wire():
    wire = Dipole(1, radius=3e-3, conductivity=1e308)
    assert wire.impedance(145e6) == pytest.approx(78.302 + 20.178j, rel=2e-3)


def test_a_lossy_band_agrees_with_single_calls():
    wire, hertz = {"radius": 2e-4, "conductivity": STAINLESS}, np.geomspace(1e4, 6e7, 2000)

    def answers(dipole, hertz):
        impedance, gain = dipole.impedance(hertz), 10 ** (dipole.gain(hertz) / 10)
        return impedance, impedance.real, gain, dipole.efficiency(hertz)

    band = np.array(answers(Dipole(20, **wire), hertz))[:, ::83]
    singles = np.array([answers(Dipole(20, **wire), one) for one in hertz[::83]]).T
    np.testing.assert_allclose(band, singles, rtol=5e-4)


def test_several_questions_about_one_band_solve_it_once(solved):
    dipole, hertz = Dipole(20, radius=1e-3, conductivity="copper"), np.linspace(3e6, 25e6, 500)
    dipole.impedance(hertz)
    count = len(solved)
    for ask in (dipole.gain, dipole.efficiency, dipole.effective_length, dipole.antenna_factor):
        ask(hertz)
    dipole.current(hertz, 75, field=0.01)
    assert 0 < count == len(solved) < len(hertz) / 5


def test_a_list_is_several_fields_and_a_tuple_one_that_varies():
    dipole, fields = Dipole(20, diameter=0.002), [1e-3, 2e-3, 5e-3]
    expected = 12.768 / abs(66.421 - 41.697j + 50) * np.array(fields)
    assert abs(dipole.current(7.1e6, 50, fields)) == pytest.approx(expected, rel=2e-3)
    assert dipole.current(7.1e6, 50, fields[:2]).shape == (2,)
    wire = {"length": 10, "radius": 1e-3, "frequency": 7.1e6, "model": "converged"}
    assert dipole.current(7.1e6, 50, (1, 2, 5)) == antenna.current(load=50, field=(1, 2, 5), **wire)


def test_an_answer_does_not_depend_on_earlier_questions():
    hertz = np.linspace(1e5, 3e6, 200)
    used, fresh = Dipole(20, radius=1e-3), Dipole(20, radius=1e-3)
    used.current(hertz, -used.impedance(hertz).imag * 1j)
    used.impedance(hertz)[:] = 0
    assert np.array_equal(used.impedance(hertz), fresh.impedance(hertz))


@pytest.mark.parametrize(("kind", "length"), [(Dipole, 5), (Monopole, 10)])
def test_the_functions_give_the_same(kind, length):
    given = {"radius": 1e-3, "gap": 0.05}
    asked = {"frequency": [7e6, 21e6], "load": 50 + 9j, "field": 0.3, "angle": 70}
    geometry = kind.__name__.lower()
    expected = antenna.current(
        length=length, geometry=geometry, model="converged", **given, **asked
    )
    assert np.array_equal(kind(10, **given).current(**asked), expected)


def test_the_standing_wave_ratio():
    size = np.abs((66.421 - 41.697j - np.array([50, 75])) / (66.421 - 41.697j + np.array([50, 75])))
    assert WIRE.swr(7.1e6, [50, 75]) == pytest.approx((1 + size) / (1 - size), rel=3e-3)
    assert WIRE.swr(7.1e6) == WIRE.swr(7.1e6, z0=50)


def test_an_angle_that_is_a_rounding_error_past_its_end():
    monopole = Monopole(10, diameter=0.002)
    for angle in (90.00000000000009, math.degrees(np.float32(math.pi / 2))):
        assert monopole.gain(7e6, angle) == pytest.approx(5.12, abs=0.03)
    assert WIRE.gain(7e6, [-1e-14, 180.00000000000003]).tolist() == [-math.inf] * 2


def test_directions_without_a_signal():
    dipole, monopole = Dipole(20, radius=1e-3), Monopole(10, radius=1e-3)
    assert dipole.gain(7e6, [0, 180]).tolist() == [-math.inf] * 2
    assert dipole.gain(7e6, 130) == dipole.gain(7e6, 50)
    assert (monopole.gain(7e6, 91), monopole.antenna_factor(7e6, angle=91)) == (-math.inf, math.inf)
    assert dipole.antenna_factor(7e6, load=0) == math.inf


def test_the_antenna_factor_of_an_open_circuit():
    factor = Dipole(20, radius=1e-3).antenna_factor(7.1e6, load=math.inf)
    assert factor == pytest.approx(-20 * math.log10(12.768), abs=0.03)


def test_the_arguments_are_attributes_and_cannot_be_changed():
    lengths = np.array([20.0, 21.0])
    dipole = Dipole(lengths, diameter=0.002, conductivity="Aluminum")
    lengths[0] = dipole.total_length[1] = dipole.gap[0] = 5
    assert dipole.total_length.tolist() == [20, 21]
    assert (dipole.radius, dipole.diameter, dipole.gap.tolist()) == (1e-3, 2e-3, [4e-3] * 2)
    assert dipole.conductivity == pytest.approx(3.5e7, rel=0.02)
    assert Monopole(3, radius=1e-3).conductivity is None
    for name in ("total_length", "radius", "diameter", "gap", "conductivity", "colour"):
        with pytest.raises(AttributeError):
            setattr(dipole, name, 1)


def test_an_antenna_is_a_value():
    monopole = Monopole(10, diameter=0.002, conductivity="copper")
    monopole.impedance(7e6)
    copies = pickle.loads(pickle.dumps(monopole)), copy.deepcopy(monopole), eval(repr(monopole))
    assert {*copies} == {monopole}
    assert monopole != Dipole(20, diameter=0.002, gap=0.002, conductivity="copper")
    assert monopole != Monopole(10, diameter=0.002)


def test_arrays_broadcast_and_keep_their_labels():
    dipoles = Dipole([[10], [20]], radius=1e-3, conductivity=[[STAINLESS], [COPPER]])
    gains = dipoles.gain([1e6, 7.1e6, 21e6], [90, 90, 45])
    assert gains.shape == (2, 3)
    assert gains[1] == pytest.approx([0.548, 2.048, 1.805], abs=0.03)

    cut = Dipole.resonant([7.1e6, 145e6], radius=[1e-3, 3e-3])
    assert cut.total_length == pytest.approx([20.5360, 0.97574], rel=2e-4)

    dipole = Dipole(20, radius=1e-3)
    assert dipole.efficiency(pd.Series([7e6, 8e6], ["a", "b"])).to_dict() == {"a": 1, "b": 1}
    assert dipole.gain(np.ma.array([7e6, -1], mask=[0, 1])).mask.tolist() == [False, True]


def test_quantities():
    u = pytest.importorskip("pint").UnitRegistry()
    dipole = Dipole(2000 * u.cm, diameter=2 * u.mm, conductivity=58 * u.MS / u.m)
    assert dipole.gain(21 * u.MHz, math.pi / 4 * u.rad) == pytest.approx(1.805, abs=0.03)
    assert dipole.antenna_factor(7.1 * u.MHz, 0.05 * u.kohm) == pytest.approx(-14.21, abs=0.03)
    assert len(dipole.resonances(1 * u.MHz, 10 * u.MHz)) == 1
    cut = Dipole.resonant(7.1 * u.MHz, radius=1 * u.mm)
    assert cut.total_length == pytest.approx(20.536, rel=2e-4)
    with pytest.raises(InputError, match="total_length"):
        Dipole(20 * u.s, radius=1e-3)


WIRE = Dipole(20, radius=1e-3)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Dipole(20), "exactly one of radius and diameter"),
        (lambda: Dipole(20, radius=1e-3, diameter=2e-3), "exactly one of radius and diameter"),
        (lambda: Dipole(-1, radius=1e-3), "total_length must be positive"),
        (lambda: Monopole("10m", radius=1e-3), "height must be a real number"),
        (
            lambda: Dipole(1, radius=0.03),
            r"20, not 16.6667 \(length 0.5 m, radius 0.03 m\); .* half",
        ),
        (lambda: Monopole(1, radius=1e-3, gap=0.2), r"at most 0.1, not 0.2 .*gap 0.2 m\)$"),
        (lambda: Dipole([1, 2], radius=[1e-3] * 3), "do not broadcast"),
        (lambda: Dipole(np.ma.array([1, 2], mask=[0, 1]), radius=1e-3), "masked"),
        (lambda: Dipole(20, radius=1e-3, conductivity="wood"), "unknown material 'wood'"),
        (lambda: Dipole(20, radius=1e-3, conductivity="Steel"), "magnetic"),
        (lambda: Dipole(20, radius=1e-3, conductivity=0), "must be positive"),
        (lambda: Dipole(20, radius=1e-3, conductivity=math.nan), "must be positive"),
        (lambda: Dipole(20, radius=1e-3, conductivity=5), "an arm's resistance"),
        (lambda: Dipole(1, radius=0.01, conductivity=0.1).gain(1e8), "ω ε0"),
        (lambda: Dipole.resonant(1e9, radius=0.0037, gap=0.02), "at least 10 gaps of 0.02 m"),
        (lambda: Dipole.resonant(1e6, radius=1e-3, conductivity=1e3), "it is too lossy"),
        (lambda: WIRE.impedance(7.1), "frequency 7.1 Hz"),
        (lambda: Dipole.resonant(0, radius=1e-3), "frequency must be positive"),
        (lambda: Dipole.resonant(1e-305, radius=1e-3), "must be positive and finite"),
        (lambda: WIRE.impedance(None), "frequency must be a real number"),
        (lambda: WIRE.impedance(1e9), "at most 11"),
        (lambda: WIRE.swr(7e6, 0), "z0 must be positive"),
        (lambda: WIRE.swr(7e6, 50j), "z0 must be a real number"),
        (lambda: WIRE.gain(7e6, 181), "from 0 to 180"),
        (lambda: WIRE.current(7e6, math.inf), "an open circuit"),
        (lambda: WIRE.resonances(9e6, 8e6), "low must be from 0 to high"),
        (lambda: WIRE.resonances(1e6, 1e12), "at most 11"),
        (lambda: Dipole([1, 2], radius=1e-3).resonances(1, 1e8), "not arrays"),
    ],
)
def test_bad_input(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()


def test_lossy_wires_against_a_finer_mesh():
    draws = np.random.default_rng(7)
    worst = np.max([real_wires.lossy_mesh_errors(draws) for _ in range(12)], axis=0)
    assert (worst < [2e-3, 2e-3, 2e-3, 0.03]).all()


def test_loss_doubles_a_short_verticals_resistance():
    wires = Monopole(10, diameter=0.002, conductivity=[COPPER, math.inf])
    lossy, perfect = wires.impedance(475e3).real
    assert lossy / perfect == pytest.approx(2, abs=0.05)
