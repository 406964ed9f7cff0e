import math
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import tabgen
from tabgen import antenna
from tests.support import true_complex

pytestmark = pytest.mark.filterwarnings("ignore::tabgen.antenna.ValidityWarning")
R0 = 29.9792458
FIELDS = [(1, 0, 0), (0, 1, 0), (0, 0, 1)]
mp = mpmath.mp.clone()
mp.dps = 150


def wire(x, omega=20, model="ratio"):
    radius = 2 * np.asarray(x) * math.exp(-omega / 2)
    return {"length": x, "radius": radius, "wavelength": 1, "model": model}


def ratio_model(x, omega, load):
    """The current for each field, and the impedance, as docs/reference/current.md states them."""
    L = 2 * mp.pi * mp.mpf(x)
    s, c, e, r0 = mp.sin(L), mp.cos(L), mp.expj(-L), mp.mpf(R0)
    a, b, d = (-(mp.euler + mp.log(u) - mp.ci(u) + 1j * mp.si(u)) / 2 for u in (L, 2 * L, 4 * L))
    alpha = -d / e + 2 * c * b
    beta = 1j * c * (4 * b - d) + s * (d - 2 * b + 2 * mp.ln2)
    F0 = -2 * b + 4 * c * a - alpha
    B1 = (
        -1j * (1 - e) ** 2
        + 4 * L * (b - a)
        - 2 * s * b
        + 2 * (L - s) * mp.ln2
        + 1j * (d - 2 * b) / e
    )
    shapes = [
        (1, 0, 0, 0),
        (L - s, L - s, 4 * (L - s) * a - 2j * (e - 1) + 2j * b, B1),
        (L * L - 2, L * L, 4 * L * L * a - 2 * ((1 + 1j * L) * e - 1), 1 - 2j * L - e * e),
    ]
    below = c + alpha / omega + 1j * load / (2 * r0 * omega) * (s + beta / omega)
    currents = [
        1j
        / (r0 * 2 * mp.pi * omega)
        * (p * (1 - c) + v * c + (p * F0 - c * A + B + v * alpha) / omega)
        for p, v, A, B in shapes
    ]
    impedance = -2j * r0 * omega * (c + alpha / omega) / (s + beta / omega)
    return [complex(current / below) for current in currents], complex(impedance)


@pytest.mark.parametrize("load", [0, 50 - 300j])
@pytest.mark.parametrize(
    "x", [1e-12, 1e-3, 0.124, 0.126, 0.25, math.nextafter(0.25, 1), 0.75 - 1e-9, 1, 4.37, 30.25]
)
def test_the_ratio_model_is_accurate_at_resonance_and_for_short_wires(x, load):
    currents, impedance = ratio_model(x, 20, load)
    for field, expected in zip(FIELDS, currents, strict=True):
        assert abs(antenna.current(load=load, field=field, **wire(x)) / expected - 1) < 1e-12
    found = antenna.input_impedance(**wire(x))
    assert abs(found.real / impedance.real - 1) + abs(found.imag / impedance.imag - 1) < 1e-12


def test_the_papers_model_and_its_named_terms():
    x, omega, load = 0.6, 15, 200 + 50j
    L, kappa = math.tau * x, math.tau
    g0, q = (true_complex(name, Fraction(x), True) for name in ("G0", "Q"))
    B = 2 * omega**2 * R0 / load
    d1, d2 = omega * (1 / math.cos(L) - 1) + g0, omega * math.tan(L) - q - 1j * B
    expected = 2 * 3 * d1 / (kappa * load * d2)  # (9)
    given = {"load": load, "field": 3, **wire(x, omega, "paper")}
    assert antenna.current(**given) == pytest.approx(expected, rel=1e-13, abs=0)
    del given["model"]
    terms = antenna.paper_terms(**given)
    assert (terms.B, terms.d1, terms.d2, terms.magnitude) == pytest.approx(
        (B, d1, d2, abs(expected))
    )
    shorted = antenna.paper_terms(**given | {"load": 0})
    assert np.isinf(shorted.B)
    assert shorted.magnitude == pytest.approx(3 * abs(d1) / (R0 * kappa * omega**2))
    assert np.isnan(antenna.current(load=load, **wire(0.75, model="paper")))


@pytest.mark.parametrize("field", FIELDS)
def test_the_models_converge_as_one_over_omega_squared(field):
    def gap(omega):
        given = {"load": 100 * omega, "field": field, **wire([0.1, 0.4, 1.6], omega)}
        return abs(antenna.current(**given | {"model": "paper"}) / antenna.current(**given) - 1)

    assert gap(100) / gap(1000) == pytest.approx(100, rel=0.15)


def test_the_thin_half_wave_dipole():
    assert antenna.input_impedance(**wire(0.25, 1300)) == pytest.approx(73.08 + 42.52j, abs=0.2)
    thin, thinner = (1 / antenna.input_impedance(**wire(0.25, omega)) for omega in (600, 1200))
    # The admittance is linear in 1/Ω, which gives its limit.
    assert 1 / (2 * thinner - thin) == pytest.approx(73.08 + 42.52j, abs=0.005)


@pytest.mark.parametrize("model", ["ratio", "paper"])
def test_a_monopole_is_half_a_dipole(model):
    given = wire(0.4, model=model)
    assert antenna.current(load=50, geometry="monopole", **given) == antenna.current(
        load=100, **given
    )
    half = antenna.input_impedance(geometry="monopole", **given)
    assert half == antenna.input_impedance(**given) / 2


def test_a_matched_short_dipole_has_the_textbook_aperture():
    given = wire(1e-3, 1000)
    power = antenna.load_power(load=antenna.input_impedance(**given).conjugate(), **given)
    flux = 1 / (2 * 4 * math.pi * R0)
    assert power / flux == pytest.approx(3 / (8 * math.pi), rel=1e-2)


def test_broadcasting_and_frequency():
    grid = antenna.current(
        length=[[5], [9]], radius=1e-3, frequency=7e6, load=[0, 50, 1j], field=np.array([1, 2, 3])
    )
    single = antenna.current(length=9, radius=1e-3, wavelength=299792458 / 7e6, load=50)
    assert (grid.shape, type(single)) == ((2, 3), np.complex128)
    assert grid[1, 1] == pytest.approx(2 * single)
    assert antenna.current(length=[], radius=1, wavelength=1, load=0).shape == (0,)


@pytest.mark.parametrize(
    ("x", "omega", "model", "expected"),
    [
        (0.1, 12, "ratio", []),
        (0.05, 20, "paper", ["impedance"]),
        (1.11, 40, "ratio", []),
        (0.4, 11.9, "ratio", ["thick"]),
        (1.1, 20, "ratio", ["near_null"]),
        (1.9, 10, "ratio", ["thick", "near_null"]),
        (0.72, 20, "paper", ["near_pole"]),
    ],
)
def test_results_say_when_they_cannot_be_trusted(x, omega, model, expected):
    given = wire(x, omega, model)
    assert [name for name, raised in antenna.cautions(**given).items() if raised] == expected
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        if expected == ["impedance"]:
            antenna.input_impedance(**given)
        else:
            antenna.current(load=50, **given)
    seen = [(warning.category, warning.filename) for warning in caught]
    assert seen == [(antenna.ValidityWarning, __file__)] * len(expected)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"length": [1, -2]}, "length must be positive and finite, not -2"),
        ({"radius": 0}, "radius must be positive"),
        ({"wavelength": math.inf}, "wavelength must be positive"),
        ({"length": 1j}, "real number"),
        ({"radius": 1}, "not below the length"),
        ({"frequency": 7e6}, "exactly one"),
        ({"wavelength": 1e300}, "limits"),
        ({"load": math.nan}, "load must be finite"),
        ({"load": "50"}, "load must be a number"),
        ({"field": (1, 2)}, "E0, E1, E2"),
        ({"length": [1, 2], "load": [1, 2, 3]}, "broadcast"),
        ({"geometry": "loop"}, "unknown geometry"),
        ({"model": "nec"}, "unknown model"),
    ],
)
def test_bad_input(change, cause):
    with pytest.raises(tabgen.InputError, match=cause):
        antenna.current(**{"length": 1, "radius": 1e-3, "wavelength": 3, "load": 50} | change)
