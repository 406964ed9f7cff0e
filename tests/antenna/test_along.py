"""The current along the wire, against NEC-2, a finer mesh, and the laws that it must obey."""

import math

import numpy as np
import pandas as pd
import pytest
from numpy.polynomial.legendre import leggauss

from tabgen import InputError
from tabgen.antenna import Dipole, Monopole
from tabgen.antenna._converged import along
from tests.support import program
from validation import nec, real_wires

METRES = np.array([0, 2.4, 4.8, 7.2, 8.8])
# From nec2c, in mA, for a perfect dipole of 20 m and radius 1 mm in 225 segments.
DRIVEN = {
    7.1: [10.78 + 6.786j, 10.07 + 6.008j, 8.024 + 4.618j, 4.865 + 2.719j, 2.275 + 1.250j],
    21.3: [2.131 + 4.406j, 1.030 + 1.151j, -1.097 - 3.175j, -1.947 - 4.281j, -1.190 - 2.431j],
}
# By the MHz, the angle, the load and the arm.
RECEIVED = {
    (7.1, 90, 50, 1): [98.15 + 31.91j, 91.17 + 31.48j, 72.40 + 26.02j, 43.77 + 16.26j],
    (14.2, 90, 2000, 1): [1.383 - 9.335j, 15.08 - 6.044j, 19.88 - 2.200j, 15.11 + 0.465j],
    (14.2, 45, 50, 1): [1.109 - 4.111j, -26.21 + 15.33j, -39.82 + 24.95j, -32.40 + 20.34j],
    (14.2, 45, 50, -1): [1.109 - 4.111j, 28.52 - 23.68j, 41.67 - 33.22j, 33.44 - 26.81j],
    (14.2, 135, 50, 1): [1.109 - 4.111j, 28.52 - 23.68j, 41.67 - 33.22j, 33.44 - 26.81j],
}
AS_IN_NEC = Dipole(20, radius=1e-3, gap=20 / 225)
LOSSY = {"radius": 5e-4, "gap": 0.2, "conductivity": "stainless"}


def assert_close(found, expected, share):
    assert np.abs(found - expected).max() < share * np.abs(expected).max()


@pytest.mark.parametrize("megahertz", DRIVEN)
def test_driven_reference_values(megahertz):
    found = AS_IN_NEC.driven_current(megahertz * 1e6, [METRES, -METRES], voltage=1000j)
    assert_close(found, 1j * np.array(DRIVEN[megahertz]), 0.01)


@pytest.mark.parametrize("case", RECEIVED)
def test_received_reference_values(case):
    megahertz, angle, load, arm = case
    found = AS_IN_NEC.received_current(megahertz * 1e6, arm * METRES[:4], load, 1000, angle)
    assert_close(found, RECEIVED[case], 0.01)


@pytest.mark.parametrize(
    ("kind", "megahertz", "angle", "load", "conductivity"),
    [
        (Dipole, 1.8, 60, 50, 1.4e6),
        (Dipole, 7.1, 30, 73 + 40j, 1.4e6),
        (Dipole, 18.1, 120, 300, 5.8e7),
        (Dipole, 28.5, 70, 0, None),
        (Monopole, 5.3, 50, 50, 1.4e6),
    ],
)
def test_the_whole_wire_against_nec(kind, megahertz, angle, load, conductivity):
    program("nec2c")
    wire = kind(20, radius=1e-3, gap=20 / 225, conductivity=conductivity)
    hertz = megahertz * 1e6
    metres, driven, received = nec.along(wire, hertz, 225, load, angle)
    # NEC has too few segments for the steep fall at a tip.
    inner = np.abs(metres) < 0.95 * metres.max()
    assert_close(wire.driven_current(hertz, metres)[inner], driven[inner], 0.01)
    found = wire.received_current(hertz, metres, load, angle=angle)
    assert_close(found[inner], received[inner], 0.01)


@pytest.mark.parametrize("seed", [3, 4])
def test_random_wires_against_a_finer_mesh(seed):
    draws = np.random.default_rng(seed)
    assert np.max([real_wires.along_mesh_errors(draws, longest=3) for _ in range(6)]) < 3e-3


def mean_between(low, high, current, pieces):
    points, weights = leggauss(4)
    edges = np.linspace(low, high, pieces + 1)[:, None]
    places = edges[:-1] + np.diff(edges, axis=0) * (points + 1) / 2
    return np.mean(current(places) @ weights) / 2


@pytest.mark.parametrize("wire", [Dipole(20, **LOSSY), Monopole(10, **LOSSY)])
@pytest.mark.parametrize("hertz", [1e5, 7.1e6, 29e6])
@pytest.mark.parametrize(("field", "angle"), [(2j, 35), ((1, -0.5j, 0.2), 90)])
def test_the_mean_over_the_gap_is_the_current_in_the_load(wire, hertz, field, angle):
    gap = (-0.1, 0.1) if isinstance(wire, Dipole) else (0, 0.2)
    asked = {"load": 50 - 20j, "field": field, "angle": angle}
    received = mean_between(*gap, lambda z: wire.received_current(hertz, z, **asked), 400)
    driven = mean_between(*gap, lambda z: wire.driven_current(hertz, z), 400)
    assert received == pytest.approx(wire.current(hertz, **asked), rel=1e-6)
    assert driven == pytest.approx(1 / wire.impedance(hertz), rel=1e-6)


@pytest.mark.parametrize("hertz", [1e6, 14.2e6, 40e6])
def test_reciprocity(hertz):
    wire, wave_number = Dipole(20, **LOSSY), math.tau * hertz / 299_792_458

    def field(z, angle):
        radians = math.radians(angle)
        return math.sin(radians) * np.exp(1j * wave_number * z * math.cos(radians))

    def reaction(current, angle):
        return 20 * mean_between(-10, 10, lambda z: current(z) * field(z, angle), 2000)

    def received(angle):
        return lambda z: wire.received_current(hertz, z, 300, angle=angle)

    shorted = reaction(lambda z: wire.driven_current(hertz, z), 50)
    assert shorted == pytest.approx(wire.current(hertz, 0, angle=50), rel=1e-3)
    # This holds the odd currents to each other too.
    assert reaction(received(25), 110) == pytest.approx(reaction(received(110), 25), rel=1e-3)


def test_where_there_is_no_current():
    dipole, monopole = Dipole(20, radius=1e-3), Monopole(10, radius=1e-3)
    assert not dipole.received_current(7e6, [-10, 10, 10 + 1e-14], 50, angle=40).any()
    assert not dipole.received_current(7e6, 3, 50, angle=[0, 180]).any()
    assert monopole.received_current(7e6, 3, 50, angle=91) == 0
    opened = abs(dipole.received_current(7e6, [0, 5], math.inf))
    assert opened[0] < opened[1] / 50


def test_every_argument_broadcasts():
    wires = Dipole([[[12]], [[20]]], radius=1e-3)
    angles = np.linspace(1, 179, 450)
    found = wires.received_current([[7e6], [21e6]], angles / 30, 50, np.full(450, 2), angles)
    assert found.shape == (2, 2, 450)
    for row in (3, 230, 449):
        single = Dipole(20, radius=1e-3).received_current(7e6, angles[row] / 30, 50, 2, angles[row])
        assert found[1, 0, row] == pytest.approx(single, rel=1e-9)

    assert list(AS_IN_NEC.driven_current(7e6, pd.Series([1, 2], ["a", "b"])).index) == ["a", "b"]
    masked = AS_IN_NEC.driven_current(7e6, np.ma.array([1, 99], mask=[0, 1]))
    assert masked.mask.tolist() == [False, True]
    assert AS_IN_NEC.received_current(7e6, [], 50).shape == (0,)
    u = pytest.importorskip("pint").UnitRegistry()
    found = AS_IN_NEC.driven_current(7.1 * u.MHz, 240 * u.cm, 1 * u.kV)
    assert found == pytest.approx(DRIVEN[7.1][1], rel=0.01)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: AS_IN_NEC.driven_current(7e6, 10.001), "10.001 m is off the wire.*-10.0 to 10.0"),
        (lambda: AS_IN_NEC.received_current(7e6, [0, -15], 50), "-15.0 m is off the wire"),
        (lambda: AS_IN_NEC.driven_current(7e6, math.nan), "off the wire"),
        (lambda: Monopole(10, radius=1e-3).driven_current(7e6, -1), "from 0.0 to 10.0"),
        (lambda: AS_IN_NEC.driven_current(7e6, None), "position must be a real number"),
        (lambda: AS_IN_NEC.driven_current(7e6, 1, math.inf), "voltage must be finite"),
        (lambda: AS_IN_NEC.driven_current([7e6, 8e6], [1, 2, 3]), "do not broadcast"),
        (lambda: AS_IN_NEC.driven_current(np.linspace(2e8, 3e8, 900), 1), "limit of work"),
    ],
)
def test_bad_input(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()


def test_the_edge_of_the_gap_on_a_thick_open_tube(monkeypatch):
    metres, tube = np.linspace(0.04, 0.06, 400), Dipole(2, radius=0.05)
    found = tube.received_current(7e7, [*metres, 0.5], math.inf)
    monkeypatch.setattr(along, "SPLITS", 8)
    assert_close(found, tube.received_current(7e7, [*metres, 0.5], math.inf), 2e-3)
