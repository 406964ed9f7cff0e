"""Loads that follow the frequency, tables over the angle, and where a band's SWR is below 2."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from tabgen import antenna
from tabgen.antenna import Dipole

DIPOLE = "antenna --dipole 20m --diameter 2mm"
WIRE = Dipole(20, diameter=0.002)


def parallel(*impedances):
    return 1 / sum(1 / impedance for impedance in impedances)


# With s = jω.
CIRCUITS = {
    "10pF": lambda s: 1 / (s * 10e-12),
    "2.2uH": lambda s: s * 2.2e-6,
    "2.2 µH": lambda s: s * 2.2e-6,
    "1e+2nF": lambda s: 1 / (s * 1e-7),
    "50+10pF": lambda s: 50 + 1 / (s * 10e-12),
    "1e+2-20j + 1mH": lambda s: 100 - 20j + s * 1e-3,
    "1Meg||10pF": lambda s: parallel(1e6, 1 / (s * 10e-12)),
    "inf||10pf": lambda s: 1 / (s * 10e-12),
    "(2+1uH)||100pF||4.7k": lambda s: parallel(2 + s * 1e-6, 1 / (s * 1e-10), 4700),
    "50+(1k||10pF)": lambda s: 50 + parallel(1000, 1 / (s * 1e-11)),
    "100||100": lambda s: 50 + 0 * s,
    "0||10pF": lambda s: 0 * s,
}


@pytest.mark.parametrize("load", CIRCUITS)
def test_a_load_follows_the_frequency(command, load):
    out = command(f"{DIPOLE} --frequency 3MHz,7MHz --json --load", load).out
    rows = pd.DataFrame(json.loads(out)["rows"])
    hertz = np.array([3e6, 7e6])
    ohms = CIRCUITS[load](1j * math.tau * hertz)
    amperes = WIRE.effective_length(hertz) / abs(WIRE.impedance(hertz) + ohms)
    np.testing.assert_allclose(rows.current_abs, amperes, rtol=1e-9)
    np.testing.assert_allclose(rows.voltage_abs, amperes * abs(ohms), rtol=1e-9)


def test_a_report_names_a_circuit_and_gives_its_ohms_in_each_row(command):
    report = json.loads(command(f"{DIPOLE} --frequency 1MHz,2MHz --load 50+10pF --json").out)
    assert report["load"] == "50 Ω in series with 10 pF"
    assert (report["load_re"], report["load_im"]) == (None, None)
    assert [row["load_im"] for row in report["rows"]] == pytest.approx([-15915.49, -7957.75])


@pytest.mark.parametrize("band", ["--frequency 6MHz,7MHz", "--wavelength 50m,40m"])
def test_current_and_the_current_along_the_wire_take_a_circuit_too(command, band):
    line = f"current --length 10 --radius 1mm {band} --model converged --load 50+10pF"
    assert command(f"{line} --out i.csv --plot i.png").status == 0
    found = pd.read_csv("i.csv")
    ohms = CIRCUITS["50+10pF"](1j * math.tau * found.frequency.to_numpy())
    np.testing.assert_allclose(found.current_abs, abs(WIRE.current(found.frequency, ohms)))

    hertz = ",".join(map(str, found.frequency))
    out = command(f"{DIPOLE} --frequency {hertz} --load 50+10pF --along w.csv").out
    along = pd.read_csv("w.csv").query("position == 5").sort_values("frequency")
    expected = abs(WIRE.received_current(found.frequency, 5, ohms))
    assert sorted(along.received_abs) == pytest.approx(sorted(expected))
    assert "the load's current is the mean over the gap" in " ".join(out.split())


def test_optimum_takes_a_circuit(command):
    out = command("optimum --radius 1mm --wavelength 40 --load 73+10uH --n 0 --model converged").out
    ohms = CIRCUITS["2.2uH"](1j * math.tau * 299792458 / 40) * 10 / 2.2 + 73
    [best] = antenna.optimum(radius=1e-3, wavelength=40, load=ohms, periods=0, model="converged")
    assert float(out.splitlines()[1].split()[2]) == pytest.approx(best.length, 1e-5)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--load 50+10pF||1k", "can be read in two ways"),
        ("--load 10p", "'10p' is not a number or a circuit such as"),
        ("--load 1MH", "'1MH' is not a number or a circuit"),
        ("--load 50||", "'50||' is not a number or a circuit"),
        ("--load (50+10pF", "is not a number or a circuit"),
        ("--load -10pF", "is not a number or a circuit"),
        ("--load 0pF", "must be from 1e-30 to 1e+30 F"),
        ("--load -50+10pF", "must not be negative"),
        (f"--load {'(' * 300}", "longer than 200 characters"),
        ("--angle north", "'north' is not a finite number of degrees"),
        ("--angle 0:90", "is not a range START:STOP:STEP"),
        ("--angle 0:270:90", "from 0 to 180 degrees, not 270"),
        ("--angle 0,45 --along w.csv", "--along takes one angle"),
        ("--angle 0:90:0.0001", "past the limit of 1,000,000"),
    ],
)
def test_bad_input(command, options, cause):
    status, out, error = command(f"{DIPOLE} --frequency 7MHz,8MHz {options}")
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert cause in error


def test_angles_give_a_row_for_each_frequency_and_angle(command):
    line = f"{DIPOLE} --material copper --frequency 7.1MHz,21MHz --angle 45°:90°:45°"
    report = json.loads(command(f"{line} --json --out a.s1p").out)
    rows = pd.DataFrame(report["rows"]).set_index(["frequency", "angle"])
    assert list(rows.index) == [(7.1e6, 45), (7.1e6, 90), (21e6, 45), (21e6, 90)]
    # Those of tests/antenna/test_objects.py.
    assert [rows.gain[7.1e6, 90], rows.gain[21e6, 45]] == pytest.approx([2.048, 1.805], abs=0.01)
    assert (report["angle"], len(np.loadtxt("a.s1p", comments=["!", "#"]))) == (None, 2)

    table = command(f"{DIPOLE} --frequency 7.1MHz --angle 0:90:10").out.split("\n\n")[2]
    assert [row.split()[0] for row in table.splitlines()[2:]] == list(map(str, range(0, 91, 10)))


@pytest.mark.parametrize(
    ("options", "z0", "brackets"),
    [
        ("1MHz,30MHz", 50, [(7e6, 7.29e6, 7.6e6)]),
        ("1MHz,30MHz", 75, [(7e6, 7.29e6, 7.6e6), (21.8e6, 22.23e6, 22.6e6)]),
        # The band lies within the stretch, and has no resonance.
        ("7.2MHz,7.21MHz", 50, [(7e6, 7.29e6, 7.6e6)]),
        ("1MHz,6MHz", 50, []),
    ],
)
def test_the_solver_finds_where_the_swr_is_below_2(command, options, z0, brackets):
    def end(*bracket):
        return brentq(lambda hertz: WIRE.swr(hertz, z0) - 2, *bracket)

    expected = [[end(low, inside), end(inside, high)] for low, inside, high in brackets]
    line = f"{DIPOLE} --frequency {options} --z0 {z0}"
    found = json.loads(command(f"{line} --json").out)["swr_below_2"]
    assert found == [pytest.approx(ends, rel=1e-7) for ends in expected]
    printed = re.findall(r"below 2 from (\S+) MHz to (\S+) MHz", command(line).out)
    assert printed == [tuple(f"{hertz / 1e6:.5g}" for hertz in ends) for ends in expected]


def test_a_resonance_that_is_not_matched_and_a_stretch_that_passes_the_limits(command):
    out = command(f"{DIPOLE} --frequency 20MHz,25MHz").out
    assert re.search(r"The SWR is above 2 even at resonance: 2\.1\d at 22\.2\d+ MHz", out)
    # At 149.9 MHz the radius reaches the model's limit of λ/80.
    out = command("antenna --dipole 1m --radius 25mm --frequency 135MHz,149MHz --z0 90").out
    assert re.search(r"below 2 from 1\S+ MHz to above 149 MHz", out)


def test_a_monopoles_sheet_names_the_incident_wave_for_which_friis_holds(command):
    line = "antenna --monopole 39m --diameter 2mm --frequency 1.83MHz --load 33.4+23.18j"
    assert "twice the incident wave's" in command(line).out
    assert "the incident wave has 500 mV/m peak" in " ".join(command(line).out.split())
    [row] = json.loads(command(f"{line} --json").out)["rows"]
    area = 10 ** (row["gain"] / 10) * (299792458 / 1.83e6) ** 2 / (4 * math.pi)
    assert row["power"] == pytest.approx(area * 0.5**2 / (2 * 376.73), rel=1e-3)


@pytest.mark.parametrize(
    ("load", "share"),
    [
        ("50+13uH", lambda s: 50 / (50 + s * 13e-6)),
        ("50+580j", lambda s: 50 / (50 + 580j)),
        ("(50+13uH)||100pF", lambda s: 50 / (50 + s * 13e-6)),
        ("(1k||10pF)+13uH", lambda s: 1 / (1 + s * 13e-6 * (1e-3 + s * 1e-11))),
        ("2+13uH+50", lambda s: 52 / (52 + s * 13e-6)),
    ],
)
def test_the_voltage_across_the_resistance_is_that_of_a_divider(command, load, share):
    line = f"{DIPOLE} --frequency 3MHz,7MHz --load {load}"
    rows = pd.DataFrame(json.loads(command(f"{line} --json --out t.csv").out)["rows"])
    expected = rows.voltage_abs * abs(share(1j * math.tau * rows.frequency))
    np.testing.assert_allclose(rows.resistance_voltage_abs, expected)
    np.testing.assert_allclose(pd.read_csv("t.csv").resistance_voltage_abs, expected)


def test_that_voltage_is_printed_and_drawn(command):
    line = "antenna --monopole 2.5m --diameter 10mm --load 50+13uH --field 1mV/m --frequency"
    assert "295.5 µV peak (209 µV RMS) across the 50 Ω alone" in command(line, "7.1MHz").out
    assert " VR " in command(line, "7MHz,7.1MHz", "--plot", "p.svg").out
    assert "its resistance alone" in Path("p.svg").read_text("utf-8")


@pytest.mark.parametrize("load", ["50", "1Meg||10pF", "10pF+1uH", "inf"])
def test_no_second_voltage_without_a_reactance_in_series_with_a_resistor(command, load):
    assert "resistance_voltage" not in command(f"{DIPOLE} --frequency 7MHz --json --load", load).out
