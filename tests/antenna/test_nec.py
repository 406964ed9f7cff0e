import shutil

import numpy as np
import pytest

from tabgen import antenna, lookup
from tabgen.antenna import _first_order
from validation import comparisons, nec

pytestmark = pytest.mark.skipif(not shutil.which("nec2c"), reason="needs Debian's nec2c")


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
