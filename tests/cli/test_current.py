"""`tabgen current` as a radio engineer uses it."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from PIL import Image

from tabgen import antenna
from tabgen.antenna._converged import solving
from tests.support import changed, on_terminal

WIRE = "current --length 10m --diameter 2mm --model converged"
BAND = f"{WIRE} --frequency 7MHz:7.3MHz:100kHz"
GIVEN = {"length": 10, "radius": 1e-3, "model": "converged"}
HERTZ = [7e6, 7.1e6, 7.2e6, 7.3e6]


@pytest.fixture
def table(command):
    def run(line, *more):
        assert command(line, *more, "--out", "t.parquet").status == 0
        return pd.read_parquet("t.parquet")

    return run


def test_a_band(table):
    found = table(f"{BAND} --load 50 --gap 1cm --angle 60")
    expected = antenna.current(frequency=HERTZ, load=50, gap=0.01, angle=60, **GIVEN)
    assert found.frequency.tolist() == HERTZ
    np.testing.assert_allclose(found.current_re + 1j * found.current_im, expected)
    settings = json.loads(pq.read_schema("t.parquet").metadata[b"tabgen_current"])
    assert (settings["format_version"], settings["gap"], settings["frequency"]) == (1, 0.01, None)


def test_one_frequency_has_the_columns_of_release_1_0_0(table):
    names = "length l_over_lambda omega current_re current_im current_abs impedance_re impedance_im"
    found = table("current --length 10 --radius 0.001 --frequency 7e6 --load 50")
    assert list(found) == [*names.split(), "power", "caution"]


@pytest.mark.parametrize(
    ("option", "text", "plain"),
    [
        ("--length", "33ft", "10.0584"),
        ("--length", "1000 cm:1.1e1m:500MM", "10:11:0.5"),
        ("--frequency", "14.2 MHz", "14.2e6"),
        ("--diameter", "0.5in", "0.0127"),
        ("--frequency", "7.1MHz,7MHz", "7e6:7.1e6:1e5"),
        ("--length", "33ft 6in", "10.2108"),
        ("--field", "1mV/m", "0.001"),
        ("--field", "1V/m,-2mV/m,0", "1,-0.002,0j"),
        ("--angle", "45°", "45"),
        ("--gap", "3/8in", "0.009525"),
        ("--load", "1k", "1000"),
        ("--load", "1.5M - j4.7k Ω", "1500000-4700j"),
        ("--load", "50 ohms", "50"),
    ],
)
def test_units(table, option, text, plain):
    line = changed(f"{WIRE} --frequency 7e6 --load 50", option)
    assert table(line, text).equals(table(line, plain))


def test_impedance_alone_and_the_open_circuit(table):
    alone, opened = table(f"{BAND} --z0 75"), table(f"{BAND} --load inf")
    impedance = antenna.input_impedance(frequency=HERTZ, **GIVEN)
    assert not [name for name in (*alone, *opened) if name.startswith(("current", "power"))]
    size = abs((impedance - 75) / (impedance + 75))
    np.testing.assert_allclose(alone.swr, (1 + size) / (1 - size))
    np.testing.assert_allclose(
        opened.voltage_abs, abs(antenna.open_circuit_voltage(frequency=HERTZ, **GIVEN))
    )


@pytest.mark.filterwarnings("ignore")
def test_touchstone(command):
    skrf = pytest.importorskip("skrf")
    assert command(f"{WIRE} --wavelength 40m:42m:1m --z0 75 --out a.s1p").status == 0
    network = skrf.Network("a.s1p")
    np.testing.assert_allclose(network.f, 299_792_458 / np.array([42, 41, 40]))
    assert network.z0.tolist() == [[75]] * 3
    np.testing.assert_allclose(
        network.z.ravel(), antenna.input_impedance(wavelength=[42, 41, 40], **GIVEN)
    )


@pytest.mark.parametrize(
    ("line", "height"),
    [
        (f"{BAND} --load 50+20j", 740),
        (f"{WIRE} --frequency 7MHz --load inf", 740),
        ("current --length 0.1:45:2 --radius 1mm --wavelength 40 --model paper", 520),
    ],
)
def test_a_plot(command, line, height):
    assert command(f"{line} --plot p.png").status == 0
    with Image.open("p.png") as image:
        assert image.size == (750, height)


def test_a_caution_names_the_converged_model(command):
    out = command(
        "current --length 0.89 --radius 0.0044 --wavelength 1 --load 73 --model ratio"
    ).out
    assert out.endswith("; use --model converged\n")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--radius 1mm", "exactly one of --radius and --diameter"),
        ("--length 1:2:1", "needs one --length"),
        ("--length 10MHz", "not a finite length"),
        ("--frequency 7m", "not a finite frequency"),
        ("--frequency 7MHz:9MHz:1", "its own unit"),
        ("--load 4k7", "not a number"),
        ("--load nan", "finite"),
        ("--z0 0", "above 0"),
        ("--model ratio --gap 1cm", "for the converged model"),
        ("--frequency 7MHz:400MHz:1MHz", "at most 11"),
        ("--frequency 7e6 --length 1:2:1 --out a.s1p", "needs one length"),
        ("--out a.xlsx", ".s1p"),
        ("--plot no/p.png", "no directory"),
    ],
)
def test_bad_input(refused, options, cause):
    assert cause in refused(changed(BAND, options))
    assert not list(Path().iterdir())


def test_current_and_impedance_share_one_solution(table, monkeypatch):
    arms, drive = [], solving.drive
    monkeypatch.setattr(solving, "drive", lambda arm: arms.append(arm) or drive(arm))
    assert len(table(f"{BAND} --load 50 --angle 60")) == len(arms)


def test_a_long_sweep_shows_progress(tmp_path):
    assert "/291" in on_terminal(f"{WIRE} --frequency 1MHz:30MHz:100kHz --out t.csv", tmp_path)


@pytest.mark.parametrize(
    ("gauge", "inches"),
    [("14awg", 0.0641), ("AWG 22", 0.0253), ("0awg", 0.3249), ("00AWG", 0.3648), ("4/0awg", 0.46)],
)
def test_a_wire_gauge(table, gauge, inches):
    """The diameters are those of ASTM B258's table."""
    [omega] = table("current --length 10 --frequency 7e6 --diameter", gauge).omega
    assert 2 * 20 * np.exp(-omega / 2) / 0.0254 == pytest.approx(inches, abs=5e-5)


def test_omega_in_place_of_a_radius(table, command):
    line = "current --l-over-lambda 0.25:0.75:0.25 --wavelength 1 --omega 15 --model converged"
    found = table(line)
    np.testing.assert_allclose(found.omega, 15)
    # From the separate prototype that test_objects.py describes.
    assert (found.impedance_re[0], found.impedance_im[0]) == pytest.approx((82.39, 47.04), 2e-3)
    assert command(f"{line} --plot p.png").status == 0


@pytest.mark.parametrize("model", ["ratio", "converged"])
def test_the_best_length_at_a_fixed_omega(table, model):
    wire = f"--omega 20 --wavelength 1 --load 2k --model {model}"
    best = table(f"optimum {wire} --n 0:1")
    np.testing.assert_allclose(best.omega, 20)
    scan = table(f"current {wire} --length 0.01:1.99:0.01")
    greatest = scan.groupby(scan.length // 1).current_abs.max()
    assert all(0.9999 < ratio < 1.02 for ratio in best.current_abs.to_numpy() / greatest)


@pytest.mark.parametrize("name", ["current --length 10", "optimum"])
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--omega 15 --radius 1mm", "or else --omega"),
        ("--omega 1", "above 2 ln 2"),
        ("--omega nan", "takes a number"),
        ("--omega 1e9", "at most 1000"),
        ("--radius 14awg", "use --diameter"),
        ("--diameter 99awg", "not a wire gauge"),
    ],
)
def test_a_bad_thickness(refused, name, options, cause):
    assert cause in refused(f"{name} --frequency 7MHz --load 50 {options}")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (
            "current --length 20m --model ratio",
            ["dipole in free space, of total length 40 m", "theory of 1944"],
        ),
        ("current --length 1:2:1 --out t.csv", ["2 to 4 m", "Model: converged"]),
        ("current --length 20m --geometry monopole", ["over perfect ground, 20 m high"]),
        ("optimum --load 2k --n 0", ["dipole", "total length 40.", "Model: converged"]),
    ],
)
def test_the_output_says_what_was_computed(command, line, words):
    out = command(f"{line} --diameter 2mm --frequency 7.1MHz").out
    assert [word for word in [*words, "use tabgen antenna"] if word not in out] == []


def test_lengths_in_wavelengths(table, refused):
    line = "current --radius 0.001wl --wavelength 40"
    assert table(f"{line} --length 0.1wl:0.3wl:0.1wl").length.tolist() == [4, 8, 12]
    assert "single frequency" in refused(f"{line}:50:1 --length 10")
    assert "not arrays" in refused("optimum --radius 1mm --load 50 --frequency 7MHz,8MHz")
