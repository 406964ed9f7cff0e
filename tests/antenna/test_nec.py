import numpy as np
import pytest
from scipy import special

from tabgen import antenna, lookup
from tabgen.antenna import _first_order
from tests.support import program
from validation import comparisons, nec


@pytest.fixture(autouse=True)
def needs_nec():
    program("nec2c")


def error(expected, wire, load, **options):
    shape = {"length": wire.length, "radius": wire.radius, "geometry": wire.geometry}
    return abs(antenna.current(wavelength=1, load=load, **shape, **options) / expected - 1)


@pytest.mark.parametrize(
    ("length", "load", "bound"), [(0.1, 2000, 0.025), (0.25, 73, 0.1), (0.5, 73 + 40j, 0.05)]
)
def test_a_plane_wave(length, load, bound):
    wire = nec.Wire(length, 20)
    direct = nec.receive_plane_wave(wire, complex(load))
    assert error(direct, wire, load) < bound
    assert abs(nec.drive(wire).received(load, (1, 0, 0)) / direct - 1) < 0.005


@pytest.mark.parametrize("geometry", ["dipole", "monopole"])
@pytest.mark.parametrize("field", [(1, 0, 0), (0, 1, 0), (0, 0, 1)])
@pytest.mark.parametrize("model", ["ratio", "paper"])
def test_each_field_and_geometry(geometry, field, model):
    wire = nec.Wire(0.4, 20, geometry)
    assert error(nec.drive(wire).received(73, field), wire, 73, field=field, model=model) < 0.07


@pytest.mark.filterwarnings("ignore::tabgen.antenna.ValidityWarning")
def test_7_as_printed_would_fail(monkeypatch):
    wire = nec.Wire(0.5, 20)
    expected = nec.receive_plane_wave(wire, 2000 + 0j)
    assert error(expected, wire, 2000, model="paper") < 0.15

    def with_printed_q(x, orders):
        return [
            lookup.g0(l_over_lambda=x),
            lookup.q(l_over_lambda=x) + 8j * lookup.m(2 * np.pi * x),
        ]

    monkeypatch.setattr(_first_order, "_looked_up", with_printed_q)
    assert error(expected, wire, 2000, model="paper") > 1


@pytest.mark.parametrize(("geometry", "omega"), [("dipole", 15), ("monopole", 20)])
def test_the_converged_model(geometry, omega):
    lengths = comparisons.LENGTHS[::6]
    errors = comparisons.against_nec([nec.Wire(length, omega, geometry) for length in lengths])
    for of_load in errors[:2]:
        assert np.median(of_load) < 0.005
        assert of_load[comparisons.is_away_from_nulls(lengths)].max() < 0.02


@pytest.mark.parametrize("field", [(0, 1, 0), (0, 0, 1)])
def test_the_converged_model_in_the_other_fields(field):
    wire = nec.Wire(1.0, 20)
    options = {"field": field, "model": "converged", "gap": wire.span / wire.segments}
    assert error(nec.drive(wire).received(73, field), wire, 73, **options) < 0.005


def test_the_converged_model_in_an_oblique_wave():
    wire = nec.Wire(0.75, 20)
    assert (
        error(nec.receive_plane_wave(wire, 73 + 0j, 45), wire, 73, model="converged", angle=45)
        < 0.01
    )


def test_segments_outside_necs_limits_are_refused():
    with pytest.raises(ValueError, match="limits"):
        nec.drive(nec.Wire(3, 12))


ANGLES = np.arange(10, 91, 10)


def assert_radiates_as_in_nec(wire, size_m, hertz, loss_card):
    geometry = type(wire).__name__.lower()
    gains, efficiency = nec.radiate(size_m, wire.radius, hertz, geometry, loss_card)
    # Beside a null, a small error is many decibels.
    is_strong = gains > gains.max() - 10
    np.testing.assert_allclose(wire.gain(hertz, ANGLES)[is_strong], gains[is_strong], atol=0.06)
    assert wire.efficiency(hertz) == pytest.approx(efficiency, rel=0.01)


@pytest.mark.parametrize(
    ("kind", "size_m", "megahertz", "conductivity"),
    [
        (antenna.Dipole, 20, 7.1, None),
        (antenna.Dipole, 20, 7.1, 5.8e7),
        (antenna.Dipole, 20, 21, 5.8e7),
        (antenna.Dipole, 20, 37, 1.4e6),
        (antenna.Monopole, 10, 7.1, 1.4e6),
        (antenna.Monopole, 10, 18.7, 5.8e7),
    ],
)
def test_the_pattern_and_the_loss(kind, size_m, megahertz, conductivity):
    wire = kind(size_m, radius=1e-3, conductivity=conductivity)
    card = conductivity and f"LD 5 0 0 0 {conductivity}"
    assert_radiates_as_in_nec(wire, size_m, megahertz * 1e6, card)


def test_the_loss_of_a_wire_thinner_than_its_skin_depth():
    """NEC's own formula for a conductivity fails here, so it is given the impedance a metre."""
    hertz, radius, conductivity = 1e5, 1e-3, 1.4e6
    k = (1 - 1j) * np.sqrt(np.pi * hertz * 4e-7 * np.pi * conductivity)
    ratio = special.jv(0, k * radius) / special.jv(1, k * radius)
    z = k * ratio / (2 * np.pi * radius * conductivity)
    card = f"LD 2 0 0 0 {z.real:.9g} {z.imag / (2 * np.pi * hertz):.9g} 0"
    wire = antenna.Dipole(20, radius=radius, conductivity=conductivity)
    assert_radiates_as_in_nec(wire, 20, hertz, card)
