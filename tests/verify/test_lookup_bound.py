"""The proof of the lookup's bound, and the errors that it must cover."""

import math
import re
import shutil

import numpy as np
import pytest

from tabgen.lookup import _scheme as scheme
from tabgen.verify import lookup_bound
from tests.lookup.test_accuracy import errors, in_unit, with_neighbours
from tests.support import ANTENNA

TILES, SHORT, POLES = (np.load(scheme.DATA / f"{name}.npy") for name in ("tiles", "short", "poles"))


def bounds_of(tile, coefficients=TILES, poles=POLES):
    own = coefficients[:, tile - scheme.FIRST_TILE][:, None]
    return np.array([each.bound for each in lookup_bound.bound_tiles((tile, own, poles))])


@pytest.mark.long
def test_the_command_proves_every_function(command):
    status, out, _ = command("verify lookup")
    found = re.findall(r"below (\S+) for (\w+)", out)
    assert (status, [name for _, name in found]) == (0, list(ANTENNA))
    assert all(3e-16 < float(bound) < 1e-15 for bound, _ in found)
    assert out.count("wherever the value is a normal number") == len(found)


@pytest.mark.parametrize("tile", [32, 63, 64, 65, 256, 1216, 2752, 2816])
def test_each_backend_stays_within_its_tiles_bound_and_comes_near_it(tile):
    worst = np.zeros(len(ANTENNA))
    for in_wavelengths in (False, True):
        offsets = np.random.default_rng(tile).uniform(-0.5, 0.5, 60)
        x = in_unit(np.clip((tile + offsets) / 256, 0.1251, 11), in_wavelengths)
        x = np.append(
            x, with_neighbours(in_unit([tile / 256 - 1e-15 * (tile == 2816)], in_wavelengths))[:2]
        )
        error, true = errors(
            x[(x % 0.5 != 0.25) & (x > in_unit(0.125, in_wavelengths))], in_wavelengths
        )
        worst = np.maximum(worst, (np.abs(error) / np.abs(true)).max(axis=(0, 2)))
    assert np.all((bounds_of(tile) / 5 < worst) & (worst <= bounds_of(tile)))


def test_each_backend_stays_within_the_short_zones_bound():
    bounds = np.reshape([each.bound for each in lookup_bound.bound_short_zone(SHORT)], (2, -1))
    x = np.append(np.linspace(0, 0.125, 200)[1:], 10.0 ** -np.arange(1, 70, 3))
    for in_wavelengths in (False, True):
        error, true = errors(in_unit(x, in_wavelengths), in_wavelengths)
        worst = (np.abs(error) / np.abs(true)).max(axis=(0, 2))
        assert np.all(
            (bounds[int(in_wavelengths)] / 5 < worst) & (worst <= bounds[int(in_wavelengths)])
        )


@pytest.mark.parametrize("power", range(scheme.TILE_TERMS))
@pytest.mark.parametrize("direction", [1, -1j])
def test_a_bent_coefficient_breaks_the_bound(power, direction):
    bent = TILES.copy()
    own = bent[2, 700 - scheme.FIRST_TILE]
    own[power] += direction * 1.1e-15 * abs(own[0]) / (math.pi / 256) ** power
    assert (bounds_of(700, bent) > 1e-15).tolist() == [False, False, True, False, False]


def test_a_moved_pole_breaks_the_bound():
    moved = POLES.copy()
    moved[0, 1, 3] *= 1 + 1e-15
    assert (bounds_of(448, poles=moved) > 1e-15).tolist() == [False, True, True, True, True]


@pytest.mark.parametrize(("place", "bend"), [(-1, 1.1e-15), (0, 1e-3j), (8, math.nan)])
def test_a_bent_series_breaks_the_bound(place, bend):
    bent = SHORT.copy()
    bent[0, 1, place] += bend * abs(bent[0, 1, -1])
    failed = [each[:2] for each in lookup_bound.bound_short_zone(bent) if each.bound > 1e-15]
    assert failed == [("G0", "the short zone, in radians")]


@pytest.mark.long
def test_the_command_names_the_tile(command, tmp_path, monkeypatch):
    monkeypatch.setattr(scheme, "DATA", shutil.copytree(scheme.DATA, tmp_path / "data"))
    bent = TILES.copy()
    bent[4, 1000 - scheme.FIRST_TILE, 0] *= 1 + 2e-15
    np.save(scheme.DATA / "tiles.npy", bent)
    status, out, _ = command("verify lookup")
    assert status == 1
    assert out.startswith("lookup: Q, tile 1000, at l/λ = 3.90625")
    assert "proved" not in out
