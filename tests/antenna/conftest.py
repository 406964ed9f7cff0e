import pytest

from tabgen.antenna import _converged, _periods


@pytest.fixture
def solved(monkeypatch):
    """The arms that have been solved."""
    arms, drive = [], _converged.drive
    for module in (_converged, _periods):
        monkeypatch.setattr(module, "drive", lambda arm: arms.append(arm) or drive(arm))
    return arms
