import pytest

import tabgen


@pytest.fixture(scope="session")
def grid():
    return {"l_over_lambda": "0.2:0.4:0.00001", "functions": "G0"}


@pytest.fixture(scope="session")
def alone(tmp_path_factory, grid):
    """The table's bytes when one process writes it."""
    return tabgen.write_table(tmp_path_factory.mktemp("t") / "t.csv", jobs=1, **grid).read_bytes()
