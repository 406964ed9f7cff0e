"""Damaged coefficients are refused, and never give a value."""

import shutil

import numpy as np
import pytest

import tabgen
from tabgen.engine.coefficients import save_coefficients
from tabgen.engine.fast import pieces
from tabgen.lookup import _scheme
from tests.support import ROOT, python

USES = {
    pieces.PATH: "tabgen.nearest('Si', [1.0, 2.0, 3.0, 4.0])",
    _scheme.DATA / "tiles.npy": "tabgen.lookup.g0([2.0])",
    _scheme.DATA / "poles.npy": "tabgen.lookup.g0(2.0)",
    _scheme.DATA / "short.npy": "tabgen.lookup.g0([0.1])",
}


@pytest.mark.parametrize("path", USES, ids=lambda path: path.name)
def test_one_changed_bit_gives_a_file_error(path, tmp_path):
    shutil.copytree(ROOT / "tabgen", tmp_path / "tabgen", ignore=shutil.ignore_patterns("*.nb?"))
    array = np.load(path)
    array.reshape(-1).view(np.int64)[-1] ^= 1
    np.save(tmp_path / path.relative_to(ROOT), array)
    code = f"import tabgen\ntry: {USES[path]}\nexcept tabgen.FileError as error: print(error)"
    assert f"{path.name} is damaged" in python(code, cwd=tmp_path)


def test_a_missing_checksum_gives_a_file_error(tmp_path):
    shutil.copy(pieces.PATH, tmp_path)
    with pytest.raises(tabgen.FileError, match=r"cannot read .*pieces\.sha256"):
        pieces.load_coefficients(tmp_path / pieces.PATH.name, pieces.FORM)


@pytest.mark.parametrize(
    "change",
    [
        lambda tiles: tiles.astype(">c16"),
        lambda tiles: tiles.astype(np.complex64),
        np.asfortranarray,
        lambda tiles: tiles[:, 1:],
    ],
)
def test_an_array_of_another_form_is_neither_used_nor_proved(
    refused, monkeypatch, tmp_path, change
):
    monkeypatch.setattr(_scheme, "DATA", shutil.copytree(_scheme.DATA, tmp_path / "data"))
    path = _scheme.DATA / "tiles.npy"
    save_coefficients(path, change(np.load(path)))
    assert "tiles.npy is damaged" in refused("verify lookup")
    with pytest.raises(tabgen.FileError, match="no array of complex128"):
        _scheme._array.__wrapped__("tiles")
