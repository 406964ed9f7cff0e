"""By default, every entry point gives the converged answer for a wire."""

import io

import pandas as pd
import pytest

import tabgen
from tabgen import antenna

WIRE = {"length": 10, "radius": 1e-3, "frequency": 7.29e6}
ANTENNAS = {
    "dipole": antenna.Dipole(20, radius=1e-3),
    "monopole": antenna.Monopole(10, radius=1e-3),
}


def test_the_default_impedance_is_that_of_nec():
    """nec2c gives 72.1 − j0.4 Ω, and the theory of 1944 gives 63.5 − j9.9."""
    assert antenna.input_impedance(**WIRE) == pytest.approx(72.1 - 0.4j, abs=0.6)
    assert not any(antenna.cautions(**WIRE | {"length": 41}).values())


@pytest.mark.parametrize("angle", [50, 90, 130])
@pytest.mark.parametrize("geometry", ANTENNAS)
def test_functions_objects_and_commands_agree(command, geometry, angle):
    given = WIRE | {"geometry": geometry, "angle": angle}
    expected = ANTENNAS[geometry].current(7.29e6, 50, angle=angle)
    assert (expected == 0) == (geometry == "monopole" and angle > 90)
    assert antenna.current(load=50, **given) == pytest.approx(expected)
    assert antenna.load_power(load=50, **given) == pytest.approx(25 * abs(expected) ** 2)
    volts = ANTENNAS[geometry].effective_length(7.29e6, angle)
    assert abs(antenna.open_circuit_voltage(**given)) == pytest.approx(volts)

    line = f"current --length 10m --diameter 2mm --frequency 7.29MHz --load 50 --angle {angle}"
    printed = command(line, "--geometry", geometry).out
    [amperes] = pd.read_csv(io.StringIO(printed), sep=r"\s+", nrows=1).current_abs
    assert amperes == pytest.approx(abs(expected), rel=1e-5)


def test_the_default_optimum_is_a_peak_of_the_dipoles_current(command):
    [best] = antenna.optimum(radius=1e-3, frequency=7.1e6, load=600, periods=2)
    lengths = [2 * (best.length + step) for step in (-0.3, 0, 0.3)]
    assert abs(antenna.Dipole(lengths, radius=1e-3).current(7.1e6, 600)).argmax() == 1
    printed = command("optimum --diameter 2mm --frequency 7.1MHz --load 600 --n 2").out
    assert f"{best.length:.6g}" in printed


def test_only_a_tuple_is_a_field_that_varies():
    one = antenna.current(load=50, **WIRE)
    assert antenna.current(load=50, field=[1, 2, 3], **WIRE) == pytest.approx(
        [one, 2 * one, 3 * one]
    )
    assert antenna.current(load=50, field=(1, 2, 3), **WIRE).shape == ()
    with pytest.raises(tabgen.InputError, match="not arrays"):
        antenna.optimum(radius=1e-3, frequency=7e6, load=50, field=[1, 2, 3])


@pytest.mark.parametrize(
    ("function", "given"),
    [
        (antenna.input_impedance, WIRE | {"length": 500}),
        (antenna.cautions, WIRE | {"length": 500}),
        (antenna.optimum, {"radius": 1e-3, "frequency": 7e6, "load": 50, "periods": 11}),
    ],
)
def test_past_its_limits_the_error_names_them_and_the_other_models(function, given):
    with pytest.raises(tabgen.InputError, match=r"at most 11.*ratio and paper"):
        function(**given)


def test_no_model_is_named_that_could_not_be_chosen(refused):
    assert "paper" not in refused("antenna --dipole 1km --radius 1mm --frequency 7MHz")
    assert "paper" not in refused("current --length 1km --radius 1mm --frequency 7MHz --gap 1cm")
