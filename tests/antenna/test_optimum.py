import numpy as np
import pytest

import tabgen
from tabgen import antenna

pytestmark = pytest.mark.filterwarnings("ignore::tabgen.antenna.ValidityWarning")
WIRE = {"radius": 1e-3, "wavelength": 40, "model": "ratio"}


@pytest.mark.parametrize("load", [0, 73, 700, 5000, 10 + 3000j, 10 - 3000j])
@pytest.mark.parametrize("geometry", ["dipole", "monopole"])
def test_no_length_does_better(load, geometry):
    given = {"load": load, "geometry": geometry, **WIRE}
    for best in antenna.optimum(periods=[0, 4], **given):
        lengths = 40 * (best.n + np.linspace(1e-4, 1, 50_000))
        currents = np.abs(antenna.current(length=lengths, **given))
        assert currents.max() <= abs(best.current) * (1 + 1e-12)
        assert best.length == pytest.approx(lengths[currents.argmax()], abs=1e-3)
        assert best.length == pytest.approx(40 * (best.n + best.offset))
        assert best.power == pytest.approx(abs(best.current) ** 2 * load.real / 2)


def test_the_authors_estimate_holds_for_high_loads_only():
    assert all(0.4 <= best.offset <= 0.6 for best in antenna.optimum(load=2000, **WIRE))
    assert all(abs(best.offset % 0.5 - 0.25) < 0.03 for best in antenna.optimum(load=73, **WIRE))


def test_a_sharp_resonance_of_a_short_wire_is_found():
    coil = -1j * antenna.input_impedance(length=0.2, **WIRE).imag
    [best] = antenna.optimum(load=coil, periods=0, **WIRE)
    assert best.length == pytest.approx(0.2, rel=1e-6)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"periods": [-1]}, "integer"),
        ({"periods": 1.5}, "integer"),
        ({"periods": range(10**9)}, "1000 periods"),
        ({"load": [1, 2]}, "not arrays"),
        ({"field": 0}, "zero"),
        ({"radius": 50}, "not below"),
    ],
)
def test_bad_input(change, cause):
    with pytest.raises(tabgen.InputError, match=cause):
        antenna.optimum(**{"load": 50, **WIRE} | change)
