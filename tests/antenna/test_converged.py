import math

import numpy as np
import pandas as pd
import pytest

import tabgen
from tabgen import antenna
from validation import scans, thin_limit

CONVERGED = {"wavelength": 1, "model": "converged"}
HALF_WAVE = {"length": 0.25, "radius": 1e-4, **CONVERGED}


@pytest.mark.parametrize(
    ("length", "radius", "gap", "angle", "impedance", "milliamperes"),
    [
        (0.01, 1e-5, 4e-5, 90, 0.071645 - 10993j, 0.8669e-3j),
        (0.25, 1e-5, 4e-5, 90, 78.141 + 44.830j, 3.1115 - 1.9255j),
        (0.25, 0.007, 0.02, 90, 99.639 + 45.588j, 2.8232 - 1.9265j),
        (0.5, 1e-3, 4e-3, 90, 804.89 - 1076.5j, 0.24796 - 0.93570j),
        (1, 1e-3, 4e-3, 90, 789.03 - 899.17j, 0.046848 - 0.012379j),
        (0.75, 1e-4, 0.01, 45, 114.12 + 51.347j, 3.2897 - 1.7657j),
        (4.37, 1e-4, 4e-4, 90, 846.55 + 841.57j, 0.19495 - 0.74860j),
    ],
)
def test_reference_values(length, radius, gap, angle, impedance, milliamperes):
    """The source is a separate, unpublished solver, extrapolated from two much finer meshes.

    It shares the method and no code, so these values guard the code and the mesh. The method itself
    is held to NEC-2 in test_nec.py, and to the thin limit below.
    """
    wire = {"length": length, "radius": radius, "gap": gap, **CONVERGED}
    found = antenna.input_impedance(**wire)
    assert (found, found.real) == pytest.approx((impedance, impedance.real), rel=3e-4)
    assert 1000 * antenna.current(load=0, angle=angle, **wire) == pytest.approx(
        milliamperes, rel=3e-4
    )


@pytest.mark.parametrize("l_over_lambda", thin_limit.LENGTHS)
def test_the_thin_limit_gives_the_tables_functions_and_not_q_as_printed(l_over_lambda):
    *right, printed = thin_limit.differences(l_over_lambda).values()
    assert max(right) < 1e-3
    assert printed > 1


@pytest.mark.parametrize("slenderness", [20, 1e3, 1e9])
@pytest.mark.parametrize("length", [1e-6, 1e-4, 1e-3])
def test_a_matched_short_dipole_has_the_textbook_aperture(length, slenderness):
    wire = {"length": length, "radius": length / slenderness, **CONVERGED}
    voltage, impedance = antenna.open_circuit_voltage(**wire), antenna.input_impedance(**wire)
    power, flux = abs(voltage) ** 2 / (8 * impedance.real), 1 / (8 * math.pi * 29.9792458)
    assert power / flux == pytest.approx(3 / (8 * math.pi), rel=2e-4)


@pytest.mark.parametrize("length", [0.15, 0.17, 1.3])
def test_what_it_can_receive_from_all_sides_is_what_it_radiates(length):
    cosines, weights = np.polynomial.legendre.leggauss(40)
    wire = {"length": length, "radius": 1e-4, **CONVERGED}
    voltages = antenna.open_circuit_voltage(angle=np.degrees(np.arccos(cosines)), **wire)
    radiated = 29.9792458 * math.tau**2 / 2 * (weights @ np.abs(voltages) ** 2)
    assert radiated == pytest.approx(antenna.input_impedance(**wire).real, rel=1e-4)


@pytest.mark.parametrize(
    "wire",
    [
        (1.863, 0.00121, 0.372),
        (1.872, 0.0125, 0.00025),
        (1.905, 0.0023, 0.0092),
        (1e-6, 5e-8, 1e-9),
        (1e-6, 1e-20, 1e-15),
    ],
)
def test_the_mesh_is_fine_enough_at_nulls_and_at_the_limits(wire):
    assert max(scans.mesh_errors(*wire)) < 0.0012


def test_a_monopole_is_half_a_dipole():
    for gap in (None, 0.001):
        monopole = HALF_WAVE | {"geometry": "monopole", "gap": gap}
        dipole = HALF_WAVE | {"gap": 2 * gap if gap else 4e-4}
        assert antenna.current(load=50, **monopole) == pytest.approx(
            antenna.current(load=100, **dipole)
        )
        assert 2 * antenna.input_impedance(**monopole) == pytest.approx(
            antenna.input_impedance(**dipole)
        )


def test_the_default_gap_of_a_thick_tube_is_a_tenth_of_its_length():
    tube = HALF_WAVE | {"radius": 0.0125}
    assert antenna.input_impedance(**tube) == pytest.approx(
        antenna.input_impedance(gap=0.025, **tube)
    )


@pytest.mark.parametrize("geometry", ["dipole", "monopole"])
@pytest.mark.parametrize("model", ["converged", "ratio", "paper"])
@pytest.mark.filterwarnings("ignore::tabgen.antenna.ValidityWarning")
def test_thevenins_theorem(model, geometry):
    wire = HALF_WAVE | {"length": 0.4, "radius": 1e-7, "model": model, "geometry": geometry}
    voltage = antenna.open_circuit_voltage(field=(1, 2j, 3), **wire)
    expected = voltage / (antenna.input_impedance(**wire) + 50j)
    assert antenna.current(load=50j, field=(1, 2j, 3), **wire) == pytest.approx(expected)


def test_broadcasting():
    given = CONVERGED | {"radius": 1e-4, "load": 50}
    grid = antenna.current(length=[[0.7], [0.2], [0.7]], angle=[30, 90], gap=[1e-3, 2e-3], **given)
    assert grid[0].tolist() == grid[2].tolist()
    assert grid[1, 0] == pytest.approx(antenna.current(length=0.2, angle=30, gap=1e-3, **given))
    assert antenna.current(length=[], **given).shape == (0,)


@pytest.mark.parametrize("load", [0, 2000, 10 + 3000j])
def test_no_length_does_better(load):
    given = {"radius": 1e-3, "wavelength": 40, "load": load, "model": "converged"}
    [best] = antenna.optimum(periods=0, **given)
    lengths = [*np.linspace(0.1, 40, 100), *best.length * np.linspace(0.99, 1.01, 21)]
    assert np.abs(antenna.current(length=lengths, **given)).max() <= abs(best.current) * (1 + 1e-4)


def test_a_sharp_resonance_of_a_short_wire_is_found():
    wire = {"radius": 1e-3, "wavelength": 40, "model": "converged"}
    coil = -1j * antenna.input_impedance(length=0.2, **wire).imag
    assert antenna.optimum(load=coil, periods=0, **wire)[0].length == pytest.approx(0.2, rel=1e-6)
    with pytest.raises(tabgen.InputError, match="at most 11"):
        antenna.optimum(load=50, periods=[0, 11], **wire)


@pytest.mark.long
@pytest.mark.filterwarnings("ignore::tabgen.antenna.ValidityWarning")
def test_no_first_order_result_is_25_per_cent_off_without_a_caution():
    for figures in scans.caution_figures(wires=250, loads=200, seed=7).values():
        assert 0.1 < figures.worst_silent_error < 0.25
        assert figures.share_cautioned < figures.share_far_off + 0.3


def test_an_impedance_that_is_far_off_has_its_own_caution():
    wire = {"length": 10, "radius": 0.001, "frequency": 14.2e6}
    with pytest.warns(antenna.ValidityWarning, match="impedance may be more than 25 % off"):
        first_order = antenna.input_impedance(model="ratio", **wire)
    assert abs(first_order / antenna.input_impedance(model="converged", **wire) - 1) > 0.5
    flags = antenna.cautions(load=50, model="ratio", **wire)
    assert [name for name, raised in flags.items() if raised] == ["impedance"]


def test_a_resistance_that_alone_is_far_off_has_a_caution():
    wire = {"length": 0.34, "radius": 0.68 * np.exp(-7.5), "wavelength": 1}
    with pytest.warns(antenna.ValidityWarning, match="resistance"):
        first_order = antenna.input_impedance(model="ratio", **wire)
    true = antenna.input_impedance(model="converged", **wire)
    assert abs(first_order / true - 1) < 0.25 < abs(first_order.real / true.real - 1)


def test_a_caution_names_the_converged_model():
    wire = {"length": 0.89, "radius": 0.0044, "wavelength": 1}
    with pytest.warns(antenna.ValidityWarning, match='model="converged"'):
        first_order = antenna.current(load=73, model="ratio", **wire)
    assert abs(first_order / antenna.current(load=73, model="converged", **wire) - 1) > 1
    assert antenna.cautions(model="ratio", **wire)["sensitive"]
    assert not any(
        antenna.cautions(model="converged", **wire | {"length": 1, "radius": 0.01}).values()
    )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"length": 11.1}, "l/λ to be at most 11"),
        ({"length": 9e-7, "radius": 1e-9}, "l/λ to be at least"),
        ({"length": 0.0019}, "length/radius to be at least 20"),
        ({"length": 1, "radius": 0.013}, "radius/λ"),
        ({"radius": 1e-200, "gap": 1e-3}, "length/radius to be at most"),
        ({"gap": 0.026}, "gap/length to be at most 0.1"),
        ({"radius": 1e-12}, "gap/length to be at least"),
        ({"gap": 1e-6}, "gap/radius"),
        ({"gap": 0}, "gap must be positive"),
        ({"angle": 181}, "from 0 to 180"),
        ({"angle": 45, "field": (1, 1, 0)}, "no E1 or E2"),
        ({"length": np.linspace(10, 11, 5000)}, "limit of work"),
        ({"model": "ratio", "gap": 1e-3}, "for the converged model"),
        ({"model": "paper", "angle": 90}, "for the converged model"),
        ({"load": math.inf}, "voltage"),
    ],
)
def test_refusals(change, cause):
    with pytest.raises(tabgen.InputError, match=cause):
        antenna.current(**HALF_WAVE | {"load": 50} | change)


@pytest.mark.parametrize("library", ["pint", "astropy.units"])
def test_quantities_are_converted_or_refused(library):
    module = pytest.importorskip(library)
    quantity = module.UnitRegistry().Quantity if library == "pint" else module.Quantity
    given = {"length": quantity(1000, "cm"), "radius": quantity(1, "mm"), "model": "converged"}
    given |= {
        "frequency": quantity(7, "MHz"),
        "load": quantity(0.05, "kohm" if library == "pint" else "kOhm"),
    }
    given |= {"field": (quantity(1, "mV/m"), 0, 0), "angle": quantity(1, "rad")}
    plain = {"length": 10, "radius": 1e-3, "frequency": 7e6, "load": 50, "field": 1e-3}
    expected = antenna.current(model="converged", angle=math.degrees(1), **plain)
    assert antenna.current(**given) == pytest.approx(expected)
    assert antenna.current(**given | {"length": [quantity(0.01, "km")]})[0] == pytest.approx(
        expected
    )
    with pytest.raises(tabgen.InputError, match=r"length .* cannot be converted to m"):
        antenna.current(**given | {"length": quantity(1, "s")})
    found = antenna.optimum(
        radius=given["radius"], frequency=given["frequency"], load=2000, periods=0
    )
    assert found == antenna.optimum(radius=1e-3, frequency=7e6, load=2000, periods=0)


@pytest.mark.parametrize("model", ["converged", "ratio"])
def test_an_index_and_a_mask_are_kept(model):
    wire = {"radius": 1e-6, "wavelength": 1, "model": model}
    expected = antenna.current(length=[0.1, 0.4], load=50, **wire)
    series = antenna.current(length=pd.Series([0.1, 0.4], ["a", "b"]), load=50, **wire)
    assert series.to_dict() == {"a": expected[0], "b": expected[1]}
    masked = antenna.current(length=np.ma.array([-9, 0.4], mask=[1, 0]), load=[[50], [0]], **wire)
    assert masked.mask.tolist() == [[True, False]] * 2
    assert masked[0, 1] == pytest.approx(expected[1])
