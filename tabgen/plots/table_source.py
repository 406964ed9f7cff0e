"""The tables that the figures are drawn from: the catalogue's, or those in a directory."""

from pathlib import Path

import pandas as pd

from tabgen._common.errors import FileError
from tabgen.tabulation.catalogue.contents import Density, table_named
from tabgen.tabulation.layout import CSV, PARQUET
from tabgen.tabulation.read.frames import load


def load_named(name: str, directory: Path | None) -> pd.DataFrame:
    """Load a table of the catalogue, or the one that stands for it in the directory."""
    if directory is None:
        return load(name)
    if not directory.is_dir():
        raise FileError(f"there is no directory of tables {directory}")
    paths = [directory / (name + suffix) for suffix in (PARQUET, CSV)]
    path = next((path for path in paths if path.exists()), None)
    if path is None:
        raise FileError(
            f"{directory} lacks the table {name}: build it there, or draw other figures"
        )

    frame, usual = load(path), table_named(name, Density())
    for column in usual.layout.columns:
        if column.name not in frame:
            raise FileError(f"{path} cannot stand for {name}: it lacks the column {column.name}")
    arguments = frame[usual.layout.argument]
    ends = [float(usual.grid.least), float(usual.grid.greatest)]
    if list(arguments.iloc[[0, -1]]) != ends or not arguments.is_monotonic_increasing:
        raise FileError(
            f"{path} cannot stand for {name}: it does not run from {ends[0]:g} to {ends[1]:g}"
        )
    return frame
