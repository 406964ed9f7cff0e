"""The names of the tables that tabgen ships, and where their files are."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from tabgen._common.errors import FileError, InputError, quoted
from tabgen._common.files import to_path
from tabgen.engine.functions import VECTOR_FUNCTIONS, Function
from tabgen.tabulation.layout import PARQUET

PERIODS = range(2, 11)


def period_name(n: int) -> str:
    return f"n{n:02d}"


def vectors_name(function: Function) -> str:
    return f"vectors/{function.name.lower()}"


GROUPS = {
    "long": tuple(map(period_name, PERIODS)),
    "vectors": tuple(map(vectors_name, VECTOR_FUNCTIONS)),
}
NAMES = ("small", "tiny", *GROUPS["long"], "asymptotic", "m", "sici", "expint", *GROUPS["vectors"])
NAMES_IN_BRIEF = (
    "small, tiny, n02…n10, long, asymptotic, m, sici, expint, vectors/si and the other vectors"
)


def _canonical(name: str) -> str:
    return re.sub(r"^n(?=\d$)", "n0", name.lower())


def is_name(given: str) -> bool:
    """Say whether this names a table of the catalogue, or a group of them."""
    return _canonical(given) in (*NAMES, *GROUPS)


def expand(names: Iterable[str]) -> list[str]:
    """Give the tables that these names and groups stand for, each once."""
    found: list[str] = []
    for given in names:
        if not is_name(given):
            raise InputError(f"unknown table {quoted(given)}; choose from {NAMES_IN_BRIEF}")
        name = _canonical(given)
        found += GROUPS.get(name, [name])
    return list(dict.fromkeys(found))


def shipped_directory() -> Path:
    """Find the shipped tables, which are in the package from a wheel and else in the checkout."""
    package = Path(__file__).resolve().parents[2]
    return package / "_tables" if (package / "_tables").is_dir() else package.parent / "tables"


def locate(name: object) -> list[Path]:
    """Find the files of a table of the catalogue, of "long", or at a path."""
    path = to_path(name)
    is_file = os.path.isfile(path)  # noqa: PTH113 (this one never raises)
    # A file called n4 comes before the short name of n04.
    if isinstance(name, str) and (name.lower() if is_file else _canonical(name)) in (
        *NAMES,
        "long",
    ):
        return [shipped_directory() / (member + PARQUET) for member in expand([name])]
    if not path.suffix and not is_file:
        raise FileError(f"{path} is neither a file nor one of {NAMES_IN_BRIEF}")
    return [path]


def name_of(path: Path) -> str:
    """Name the table in this file, by its name in the catalogue or else by the file's own."""
    for name in NAMES:
        if path == shipped_directory() / (name + PARQUET):
            return name
    return path.stem
