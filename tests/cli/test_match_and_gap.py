"""A matching circuit, antiresonances, and the notes on what may mislead."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from tabgen.antenna import Dipole, Monopole
from tests.support import program
from validation import nec

WHIP = "antenna --monopole 2.5m --diameter 6mm --material aluminium"
OF_WHIP = Monopole(2.5, diameter=0.006, conductivity="aluminium")


def coil(hertz, henry=19.5e-6):
    return 1j * math.tau * hertz * henry


def swr_of(ohms):
    size = np.abs((ohms - 50) / (ohms + 50))
    return (1 + size) / (1 - size)


def in_one_line(ran):
    return " ".join(ran.out.split())


def test_the_signal_is_the_loads_own(command):
    line = f"{WHIP} --frequency 7.05MHz --field 1mV/m --load 50 --match 19.5uH"
    [row] = json.loads(command(f"{line} --json").out)["rows"]
    behind = OF_WHIP.impedance(7.05e6) + coil(7.05e6)
    volts = 1e-3 * OF_WHIP.effective_length(7.05e6) * abs(50 / (behind + 50))
    assert complex(row["matched_re"], row["matched_im"]) == pytest.approx(behind)
    assert [row["voltage_abs"], row["power"], row["swr"], row["antenna_factor"]] == pytest.approx(
        [volts, volts**2 / 100, swr_of(behind), 20 * math.log10(1e-3 / volts)]
    )
    said = in_one_line(command(line))
    assert "impedance 1.306 - j862.8 Ω behind the match 1.306 + j0.9553 Ω, through 19.5 µH" in said
    assert "1.178 mV" in said
    assert "--match" not in said


def test_against_nec_with_the_same_coil(command):
    program("nec2c")
    wire = ["CE", "GW 1 101 0 0 -5 0 0 5 0.001", "GE 0", "FR 0 1 0 0 7.1 0"]
    deck = [*wire, "LD 0 1 51 51 300 20e-6 0", "EX 1 1 1 0 90 0 0", "XQ", "EN"]
    volts = 300 * abs(nec._currents(deck, 101)[50])
    line = f"antenna --dipole 10 --radius 1mm --gap {10 / 101} --frequency 7.1MHz --load 300"
    [row] = json.loads(command(f"{line} --match 20uH --json").out)["rows"]
    assert row["voltage_abs"] == pytest.approx(volts, rel=0.02)


def test_python_takes_a_match_for_each_frequency():
    hertz = np.linspace(6e6, 8e6, 41)
    behind = np.array([OF_WHIP.impedance(each) for each in hertz]) + coil(hertz)
    assert OF_WHIP.swr(hertz, match=coil(hertz)) == pytest.approx(swr_of(behind), rel=2e-3)
    factor = np.abs(behind + 75) / (75 * OF_WHIP.effective_length(hertz))
    found = OF_WHIP.antenna_factor(hertz, 75, match=coil(hertz))
    assert found == pytest.approx(20 * np.log10(factor), abs=0.01)


@pytest.mark.parametrize(
    ("band", "henry"), [("6MHz:8MHz:500kHz", 19.5e-6), ("50kHz:30MHz:10MHz", 0.03)]
)
def test_the_swr_and_touchstone_are_seen_through_it(command, band, henry):
    line = f"{WHIP} --frequency {band} --match 40+{henry}H"
    found = json.loads(command(f"{line} --json --out w.s1p").out)

    def behind(hertz):
        return OF_WHIP.impedance(hertz) + 40 + coil(hertz, henry)

    tuned = brentq(lambda hertz: behind(hertz).imag, 5e4, 2e7)
    ends = [brentq(lambda f: swr_of(behind(f)) - 2, tuned, tuned * k) for k in (0.9, 1.1)]
    assert found["swr_below_2"] == [pytest.approx(ends, rel=1e-6)]
    assert f"Resonances behind the match: {tuned / 10 ** (3 if tuned < 1e6 else 6):.5g}" in (
        in_one_line(command(line))
    )
    hertz, re, im = np.loadtxt("w.s1p", comments=["!", "#"]).T
    assert re + 1j * im == pytest.approx((behind(hertz) - 50) / (behind(hertz) + 50))
    assert '"match": "40 ' in Path("w.s1p").read_text()


def test_the_current_along_the_wire_sees_the_match_and_the_load(command):
    command(f"{WHIP} --frequency 7MHz --load 50 --match 19uH --along a.csv")
    command(f"{WHIP} --frequency 7MHz --load 50+19uH --along b.csv")
    pd.testing.assert_frame_equal(pd.read_csv("a.csv"), pd.read_csv("b.csv"))


@pytest.mark.parametrize(
    ("match", "cause"),
    [("-5", "the match's resistance"), ("inf", "finite"), ("x", "the match 'x'")],
)
def test_a_bad_match(refused, match, cause):
    assert cause in refused(f"{WHIP} --frequency 7MHz --match={match}")


@pytest.mark.parametrize(
    ("load", "has_note"),
    [("50+19.5uH", True), ("50+10pF", True), ("1k||10pF", False), ("50", False)],
)
def test_a_series_load_draws_a_note(command, load, has_note):
    assert ("--match" in command(f"{WHIP} --frequency 7MHz --load {load}").out) == has_note


def change_with_the_gap(height, diameter, hertz):
    narrow, own, wide = (
        Monopole(height, diameter=diameter, gap=min(k * diameter, height / 10)).impedance(hertz)
        for k in (0.5, 1, 4)
    )
    return max(abs((wide - narrow) / own), abs((wide - narrow).real / own.real)), narrow, wide


@pytest.mark.parametrize(
    ("height", "diameter", "megahertz"),
    [
        (1.29, 0.004, [145]),
        (0.49, 0.004, [145]),
        (10.26, 0.002, [7.1]),
        (0.1, 0.01, [30]),
        (1.29, 0.004, range(20, 200, 9)),
        (10, 0.002, range(2, 30, 2)),
    ],
)
def test_the_note_on_the_gap(command, height, diameter, megahertz):
    band = ",".join(f"{each}MHz" for each in megahertz)
    line = f"antenna --monopole {height} --diameter {diameter} --frequency {band}"
    said = in_one_line(command(line))
    changes = [change_with_the_gap(height, diameter, each * 1e6) for each in megahertz]
    change, narrow, wide = max(changes)
    assert ("--gap" in said) == (change > 0.1)
    if change > 0.1:
        resistances = re.findall(r"(\S+) [-+] j\S+ Ω with a gap", said)
        assert list(map(float, resistances)) == pytest.approx([narrow.real, wide.real], rel=1e-3)
    assert "--gap" not in command(f"{line} --gap {diameter}").out


def test_antiresonances_stand_apart(command):
    line = "antenna --dipole 20.5m --diameter 2mm --frequency 5MHz:16MHz:1MHz"
    found, dipole = json.loads(command(f"{line} --json").out), Dipole(20.5, diameter=0.002)
    roots = [
        brentq(lambda f: dipole.impedance(f).imag, *ends) for ends in ((6e6, 8e6), (1e7, 15e6))
    ]
    assert [*found["resonances"], *found["antiresonances"]] == pytest.approx(roots, rel=1e-5)
    assert "falls through zero: 13.67 MHz." in in_one_line(command(line))


def test_a_table_of_angles_states_the_impedance_once(command):
    ran = command("antenna --dipole resonant --diameter 2mm --frequency 7.1MHz --angle 30,90")
    assert (ran.out.count("72.14"), "72.14 + j0 Ω" in ran.out, ran.err) == (1, True, "")
