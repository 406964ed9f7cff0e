import pytest

from tabgen.antenna._converged import galerkin, solving
from tabgen.antenna._search import periods


@pytest.fixture
def solved(monkeypatch):
    """The arms that have been solved."""
    arms, drive = [], solving.drive
    for module in (galerkin, solving, periods):
        monkeypatch.setattr(module, "drive", lambda arm: arms.append(arm) or drive(arm))
    return arms
