"""A function's test vectors in one number format, read from the catalogue or chosen afresh."""

from pathlib import Path
from typing import NamedTuple

import pyarrow.parquet as pq

from tabgen._files import explaining
from tabgen.engine.functions import VECTOR_FUNCTIONS, Function
from tabgen.engine.number_formats import FLOAT32, FLOAT64, Format
from tabgen.tabulation.catalogue.contents import vectors_table
from tabgen.tabulation.catalogue.names import locate, vectors_name
from tabgen.tabulation.layout import Table
from tabgen.tabulation.vectors import other_formats, regions
from tabgen.tabulation.vectors.hard_arguments import hard_arguments


class Vectors(NamedTuple):
    function: Function
    format: Format = FLOAT64
    # Of a subset.
    size: int | None = None

    @property
    def is_shipped(self) -> bool:
        return self.function in VECTOR_FUNCTIONS and self.format == FLOAT64 and self.size is None

    @property
    def path(self) -> Path:
        return locate(vectors_name(self.function))[0]

    def arguments(self) -> regions.Regions:
        """Give each argument with its region, in increasing order."""
        if self.size is not None:
            return regions.subset(self._replace(size=None).arguments(), self.size)
        if self.format not in (FLOAT64, FLOAT32):
            derive = other_formats.widened if self.format.is_wide else other_formats.of_16_bits
            return derive(self.function, self.format, Vectors(self.function).arguments())
        if not self.is_shipped:
            return hard_arguments(self.function, self.format)
        # Reading them is quicker than choosing them again.
        with explaining("read", self.path), self.path.open("rb") as file:
            columns = pq.ParquetFile(file).read(["x", "region"], use_threads=False).to_pydict()
        return dict(zip(columns["x"], columns["region"], strict=True))

    def table(self) -> Table:
        return vectors_table(self.function, self.arguments())
