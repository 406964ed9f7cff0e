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
from tests.support import ROOT, changed, on_terminal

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
        "greatest gain": [2.048, 90],
        "efficiency": [98.35],
        "effective length": [EFFECTIVE_LENGTH_M],
        "antenna factor": [-14.21, 50],
        "field": [1, 707.1],
        "current": [20 * millivolts, 20 * millivolts / math.sqrt(2)],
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
    assert (names[:3], units[0]) == (["freq", "R", "X"], "MHz")
    assert [row[0] for row in rows] == ["1", "7.1", "21"]
    _, *impedance, _, gain, efficiency, length, factor = map(float, rows[2])
    assert [*impedance, efficiency, length] == pytest.approx([87.748, -240.25, 97.92, 4.7851], 2e-3)
    assert [gain, factor] == pytest.approx([1.805, 1.27], abs=0.03)
    assert re.search(r"Resonances from 1 MHz to 21 MHz: 7\.28\d+ MHz\.\n", out)


def test_a_band_fits_a_terminal(command, tmp_path):
    shown, out = on_terminal(WHIP, tmp_path), command(WHIP).out
    assert max(map(len, shown.splitlines())) <= 80
    assert shown.count("freq") == 1
    assert "peak current and voltage" in out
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
    assert now.items() >= released.items()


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
        ("--frequency 7,1MHz", "decimal point"),
        ("--dipole 20,5m", "decimal point"),
        ("--diameter 2", "radius 1 m); the length l is half of the dipole's; --diameter 2 has no"),
        ("--dipole 0.5wl --frequency 7MHz,8MHz", "needs a single frequency"),
        ("--diameter -1mm2", "must be positive"),
        ("--dipole resonant --diameter 6mm --gap 50mm --frequency 145MHz", "10 gaps of 0.05 m"),
        ("--along a.s1p", ".parquet"),
        ("--out a.csv --along a.csv", "a file each"),
        ("--frequency 1MHz:30MHz:10kHz --along a.csv", "at most 300 frequencies"),
        ("--frequency 7MHz,", "not a finite frequency"),
        ("--frequency 1MHz,7MHz:8MHz:1MHz", "both a list and a range"),
        ("--frequency 3.6,7.1", "needs its unit"),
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
    assert cause in refused(changed(f"{COPPER} --frequency 7.1MHz", options))
    assert not list(Path().iterdir())


@pytest.mark.parametrize("line", [COPPER, "current --length 10 --radius 1mm --model converged"])
def test_a_band_is_fitted_once_for_all_its_columns(command, monkeypatch, line):
    sizes, estimate = [], band.estimate
    monkeypatch.setattr(band, "estimate", lambda *a: sizes.append(len(a[0])) or estimate(*a))
    assert command(f"{line} --frequency 5MHz:9MHz:0.1MHz --load 50 --angle 60").status == 0
    assert sizes.count(41) == 1


@pytest.mark.parametrize(
    ("option", "text", "key", "value"),
    [
        ("--monopole", "66ft 6in", "height", 20.2692),
        ("--monopole", "66' 6\"", "height", 20.2692),
        ("--monopole", "66′6", "height", 20.2692),
        ("--monopole", "6 feet 6 1/2 inches", "height", 1.9939),
        ("--monopole", "5/8wl", "height", 1.29221),
        ("--monopole", "0.625λ", "height", 1.29221),
        ("--diameter", "#14", "radius", 0.0641 * 0.0127),
        ("--diameter", "#14 AWG", "radius", 0.0641 * 0.0127),
        ("--diameter", "1.5mm²", "radius", 6.90988e-4),
        ("--diameter", "1.5 mm2", "radius", 6.90988e-4),
        ("--diameter", "0.002wl", "radius", 2.06753e-3),
        ("--load", "1Meg", "load_re", 1e6),
        ("--load", "2.2 megohm", "load_re", 2.2e6),
    ],
)
def test_quantities_as_people_type_them(command, option, text, key, value):
    options = {"--monopole": "1m", "--diameter": "2mm", option: text}
    words = [word for pair in options.items() for word in pair]
    status, out, error = command("antenna --frequency 145MHz --json", *words)
    assert (status, error, json.loads(out)[key]) == (0, "", pytest.approx(value, rel=5e-4))


@pytest.mark.filterwarnings("ignore")
def test_a_resistance_too_small_for_touchstone(command, refused):
    line = "antenna --monopole 1m --diameter 6mm --out a.s1p --frequency"
    assert "cannot hold so small a resistance" in refused(line, "9kHz:150kHz:1kHz")
    assert "cannot hold" in refused("current --length 1 --radius 1mm --frequency 9kHz --out a.s1p")
    assert not list(Path().iterdir())
    assert command(line, "100kHz:150kHz:1kHz").err == ""
    read_back = pytest.importorskip("skrf").Network("a.s1p")
    expected = Monopole(1, diameter=0.006).impedance(read_back.f).real
    np.testing.assert_allclose(read_back.z.ravel().real, expected, rtol=2e-3)


def test_the_current_along_the_wire_as_a_table(command):
    line = "antenna --dipole 20m --radius 1mm --gap 20/225m --frequency 7.1MHz,14.2MHz"
    assert command(f"{line} --along driven.csv").out.endswith("wrote driven.csv\n")
    assert command(f"{line} --load 50 --field 1kV/m --angle 45 --along both.parquet").status == 0
    driven, both = pd.read_csv("driven.csv"), pd.read_parquet("both.parquet")
    pd.testing.assert_frame_equal(driven, both[driven.columns], rtol=1e-9)
    assert list(both)[len(driven.columns) :] == [
        f"received_{x}" for x in ("re", "im", "abs", "phase")
    ]
    assert json.loads(pq.read_schema("both.parquet").metadata[b"tabgen_along"])["angle"] == 45

    # nec2c's values, as in tests/antenna/test_along.py.
    rows = both.set_index(["frequency", "position"])
    assert 1000 * rows.driven_re[7.1e6, 2.4] == pytest.approx(10.07, rel=0.01)
    at_the_back = rows.loc[14.2e6, -4.8]
    expected = [abs(41.67 - 33.22j), np.angle(41.67 - 33.22j, deg=True)]
    assert [at_the_back.received_abs, at_the_back.received_phase] == pytest.approx(expected, 0.01)
    assert not rows.loc[7.1e6].loc[[-10, 10]].to_numpy().any()


@pytest.mark.parametrize(("options", "width"), [("", 750), ("--load inf --angle 0", 1000)])
def test_the_current_along_the_wire_as_a_picture(command, options, width):
    line = "antenna --monopole 3.3m --radius 1mm --frequency 1MHz:30MHz:1MHz --along a.png"
    assert command(f"{line} {options}").status == 0
    with Image.open("a.png") as picture:
        assert picture.size == (width, 560)


def test_the_pattern_as_a_table(command):
    assert command(f"{COPPER} --frequency 7.1MHz,21MHz --pattern p.csv").status == 0
    gains = pd.read_csv("p.csv", index_col=["frequency", "angle"]).gain
    expected = {(7.1e6, 90): 2.048, (21e6, 45): 1.805, (21e6, 135): 1.805, (21e6, 180): -math.inf}
    assert {key: gains[key] for key in expected} == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("option", ["along", "pattern"])
def test_the_released_tables_keep_their_columns_and_their_meaning(command, option):
    """The released files have every hundredth row."""
    released = pd.read_csv(ROOT / f"tests/cli/released/1.3.0-{option}.csv")
    assert command(f"{COPPER} --frequency 14MHz --load 50 --angle 60 --{option} t.csv").status == 0
    now = pd.read_csv("t.csv")[::100].reset_index(drop=True)
    pd.testing.assert_frame_equal(now, released, rtol=5e-3)


def test_the_sheet_and_the_table_give_the_current_that_the_voltage_drives(command):
    line = "antenna --dipole 20m --diameter 2mm --load 1k --frequency 7MHz"
    sheet = command(line).out
    milliamperes, volts = (
        float(re.search(rf"^{name} +(\S+) {unit} peak", sheet, re.M)[1])
        for name, unit in (("current", "mA"), ("voltage", "V"))
    )
    assert milliamperes == volts
    names, units, first, *_ = map(str.split, command(f"{line},7.1MHz").out.splitlines()[3:])
    assert (names[-3], units[-3]) == ("I", "mA")
    assert float(first[-3]) == pytest.approx(milliamperes, rel=0.01)


def test_current_says_of_a_monopoles_field_what_antenna_says(command):
    wire = "--diameter 2mm --frequency 7MHz --load 50 --field 1mV/m"
    for line in ("antenna --monopole 1m", "current --geometry monopole --length 1m"):
        assert "incident wave has 500 µV/m peak" in " ".join(command(f"{line} {wire}").out.split())
    assert "incident" not in command(f"current --length 1m {wire}").out
