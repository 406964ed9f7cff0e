"""`tabgen antenna`. The expected values are those of tests/antenna/test_objects.py."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from PIL import Image

from tabgen.antenna import Dipole, Monopole
from tabgen.antenna._converged import band
from tabgen.plots import patterns
from tests.support import ROOT, on_terminal

COPPER = "antenna --dipole 20m --diameter 2mm --material copper"
IMPEDANCE_OHM, EFFECTIVE_LENGTH_M = 67.593 - 40.659j, 12.774
WHIP = "antenna --monopole 1m --diameter 14awg --frequency 1MHz:30MHz:1MHz --load 50 --field 1mV/m"


def sheet(out):
    return dict(re.split(r"  +", line) for line in out.split("\n\n")[1].splitlines())


def numbers(text):
    return [float(number) for number in re.findall(r"-?\d+\.?\d*", text.replace("- j", "-"))]


def test_the_data_sheet(command):
    status, out, error = command(f"{COPPER} --frequency 7.1MHz --z0 75 --load 50 --field 1mV/m")
    assert (status, error) == (0, "")
    assert "dipole in free space, of total length 20 m" in out
    assert "copper. Its diameter is 2 mm, and the feed gap 4 mm" in out

    reflection = abs((IMPEDANCE_OHM - 75) / (IMPEDANCE_OHM + 75))
    millivolts = EFFECTIVE_LENGTH_M * 50 / abs(IMPEDANCE_OHM + 50)
    nanowatts = 1000 * millivolts**2 / 100
    expected = {
        "frequency": [7.1],
        "impedance": [67.593, -40.659],
        "SWR": [(1 + reflection) / (1 - reflection), 75],
        "gain": [2.048, 90],
        "efficiency": [98.35],
        "effective length": [EFFECTIVE_LENGTH_M],
        "antenna factor": [-14.21, 50],
        "field": [1, 707.1],
        "voltage": [millivolts, millivolts / math.sqrt(2), 50],
        "power": [10 * math.log10(nanowatts) - 60, nanowatts],
    }
    found = sheet(out)
    assert list(found) == list(expected)
    for name, values in expected.items():
        assert numbers(found[name]) == pytest.approx(values, rel=3e-3), name
    assert re.fullmatch(r"\S+ mV peak \(\S+ mV RMS\) across 50 Ω", found["voltage"])


@pytest.mark.parametrize(
    ("option", "words", "ohms"),
    [("--dipole", "total length 20.536 m", 72.14), ("--monopole", "ground, 10.268 m", 36.07)],
)
def test_a_resonant_antenna(command, option, words, ohms):
    out = command(f"antenna {option} resonant --radius 1mm --frequency 7.1MHz").out
    assert words in out
    assert "no loss" in out
    assert numbers(sheet(out)["impedance"]) == pytest.approx([ohms, 0], rel=2e-3)
    assert "voltage" not in sheet(out)


def test_the_sheet_names_a_stronger_direction(command):
    found = sheet(command(f"{COPPER} --frequency 22MHz").out)
    gain, angle = numbers(found["greatest gain"])
    # A sinusoidal current on three half waves gives 3.48 dBi at 42.6°.
    assert (gain, angle) == (pytest.approx(3.48, abs=0.3), pytest.approx(42.6, abs=2))


def test_a_list_gives_a_table_and_its_resonances(command):
    out = command(f"{COPPER} --frequency 21MHz,1MHz,7.1MHz --angle 45").out
    names, units, *rows = map(str.split, out.split("\n\n")[1].splitlines())
    assert (names[:3], units[0]) == (["frequency", "R", "X"], "MHz")
    assert [row[0] for row in rows] == ["1", "7.1", "21"]
    _, *impedance, _, gain, efficiency, length, factor = map(float, rows[2])
    assert [*impedance, efficiency, length] == pytest.approx([87.748, -240.25, 97.92, 4.7851], 2e-3)
    assert [gain, factor] == pytest.approx([1.805, 1.27], abs=0.03)
    assert re.search(r"Resonances from 1 MHz to 21 MHz: 7\.28\d+ MHz\.\n$", out)


def test_a_band_fits_a_terminal(command, tmp_path):
    shown, out = on_terminal(WHIP, tmp_path), command(WHIP).out
    assert max(map(len, shown.splitlines())) <= 80
    assert shown.count("frequency") == 1
    assert "peak voltage" in out
    assert out.endswith(": none.\n")


def test_json_and_the_files_agree(command):
    line = f"{COPPER} --frequency 7MHz:7.5MHz:100kHz --load 50-20j --json"
    document = json.loads(command(f"{line} --out a.parquet --pattern a.svg").out)
    assert command(f"{line} --out a.csv").status == 0
    rows = pd.DataFrame(document.pop("rows"))

    assert rows.equals(pd.read_parquet("a.parquet"))
    pd.testing.assert_frame_equal(rows, pd.read_csv("a.csv"), rtol=1e-12)
    assert json.loads(pq.read_schema("a.parquet").metadata[b"tabgen_antenna"]) == document
    assert (document["format_version"], document["total_length"]) == (1, 20)
    assert len(document["resonances"]) == 1
    amperes = EFFECTIVE_LENGTH_M / abs(IMPEDANCE_OHM + 50 - 20j)
    assert rows.current_abs[1] == pytest.approx(amperes, rel=2e-3)
    assert rows.voltage_abs[1] == pytest.approx(amperes * abs(50 - 20j), rel=2e-3)
    assert rows.power[1] == pytest.approx(25 * amperes**2, rel=4e-3)


def test_the_released_report_keeps_its_keys_and_their_meaning(command):
    released = json.loads((ROOT / "tests/cli/released/1.2.0-antenna.json").read_text())
    now = json.loads(command(f"{COPPER} --frequency 7.1MHz,7.5MHz --load 50 --json").out)
    assert now.pop("rows") == [pytest.approx(row, rel=4e-3) for row in released.pop("rows")]
    assert now.pop("resonances") == pytest.approx(released.pop("resonances"), rel=4e-4)
    assert now == released


@pytest.mark.filterwarnings("ignore")
def test_touchstone(command):
    skrf = pytest.importorskip("skrf")
    assert command(f"{COPPER} --frequency 7.1MHz,1MHz --z0 75 --out a.s1p").status == 0
    impedances = skrf.Network("a.s1p").z.ravel()
    np.testing.assert_allclose(impedances, [1.0987 - 4569.3j, IMPEDANCE_OHM], rtol=2e-3)


@pytest.mark.parametrize(
    ("field", "peak"), [("2", 2), ("50 µV/m", 5e-5), ("1e3mV/m", 1), ("60dBuV/m", 1.4142e-3)]
)
def test_a_field_and_an_open_circuit(command, field, peak):
    out = command(f"{COPPER} --frequency 7.1MHz --load inf --json --field", field).out
    [row] = json.loads(out)["rows"]
    assert row["voltage_abs"] == pytest.approx(peak * EFFECTIVE_LENGTH_M, rel=2e-3)
    assert (row["power"], row["power_dbm"]) == (0, None)


@pytest.mark.parametrize("options", ["--angle 0", "--load 0", "--load 50j", "--load 1e308"])
@pytest.mark.parametrize("frequency", ["7MHz", "7MHz,8MHz"])
def test_no_signal_is_no_error(command, frequency, options):
    line = f"{COPPER} --frequency {frequency} --field 1 {options}"
    status, out, error = command(f"{line} --plot p.svg")
    assert (status, error, "nan " in out) == (0, "", False)
    assert json.loads(command(f"{line} --json").out)["rows"][0]["power"] == 0


def test_the_pictures(command):
    out = command(f"{WHIP} --plot band.png --pattern pattern.png").out
    assert out.endswith("wrote band.png\nwrote pattern.png\n")
    with Image.open("band.png") as curves, Image.open("pattern.png") as pattern:
        assert (curves.size, pattern.size) == ((750, 960), (750, 500))


@pytest.mark.parametrize(
    ("wire", "widest", "gain"),
    [(Dipole(20, radius=1e-3), 180, 2.12), (Monopole(10, radius=1e-3), 90, 5.13)],
)
def test_the_pattern_is_the_gain(wire, widest, gain):
    [axes] = patterns.draw_pattern("", wire, np.array([7.1e6])).axes
    angles, gains = axes.lines[0].get_data()
    assert np.degrees(angles[[0, -1]]) == pytest.approx([-widest, widest])
    assert abs(np.degrees(angles[gains.argmax()])) == pytest.approx(90)
    assert gains.max() == pytest.approx(gain, abs=0.03)
    assert gains.max() < axes.get_rmax()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--monopole 10m", "exactly one of --dipole and --monopole"),
        ("--dipole long", "not a finite length"),
        ("--dipole 0", "total_length must be positive"),
        ("--dipole resonant --frequency 7MHz,8MHz", "at one frequency"),
        ("--frequency 7:7.3MHz:10kHz", "give 7 its own unit"),
        ("--frequency 7,1MHz", "give 7 its own unit"),
        ("--frequency 7MHz,", "not a finite frequency"),
        ("--frequency 1MHz,7MHz:8MHz:1MHz", "both a list and a range"),
        ("--frequency 3.6,7.1", "did you mean 3.6MHz,7.1MHz?"),
        ("--frequency 1GHz", "at most 11"),
        ("--material \x1b[2Jwood", "unknown material '\\x1b[2jwood'"),
        ("--material -3", "must be positive"),
        ("--load -50", "must not be negative"),
        ("--load nan", "must be finite"),
        ("--field 1mV", "not a field"),
        ("--field 1MV/m", "not a field"),
        ("--field 0", "not a field"),
        ("--field 1e9dBuV/m", "not a field"),
        ("--angle 200", "from 0 to 180"),
        ("--out a.xlsx", ".s1p"),
        ("--out a.csv --pattern a.gif", ".png"),
        ("--plot a.png --pattern ./a.png", "a file each"),
    ],
)
def test_bad_input(refused, options, cause):
    assert cause in refused(f"{COPPER} --frequency 7.1MHz {options}")
    assert not list(Path().iterdir())


@pytest.mark.parametrize("line", [COPPER, "current --length 10 --radius 1mm --model converged"])
def test_a_band_is_fitted_once_for_all_its_columns(command, monkeypatch, line):
    sizes, estimate = [], band.estimate
    monkeypatch.setattr(band, "estimate", lambda *a: sizes.append(len(a[0])) or estimate(*a))
    assert command(f"{line} --frequency 5MHz:9MHz:0.1MHz --load 50 --angle 60").status == 0
    assert sizes.count(41) == 1
