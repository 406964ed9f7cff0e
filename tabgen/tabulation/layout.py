"""The table format: which columns a table has, and how it describes itself.

See docs/reference/format.md.
"""

from dataclasses import dataclass
from typing import Final, Literal, NamedTuple, NotRequired, TypedDict

from tabgen import __version__
from tabgen._common.caching import cached_property
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Argument, Unit
from tabgen.engine.functions import NOTATION, Function
from tabgen.tabulation.grid import Grid, GridRecord

FORMAT_VERSION = 1
METADATA_KEY: Final = "tabgen"
DIGITS_SUFFIX = "_digits"
# Only test vectors in a format wider than a double have this column. They are no table.
WIDE_COLUMN = "precision"
# Test vectors of complex arguments begin with these columns. They are no table either.
COMPLEX_ARGUMENT = ("x_re", "x_im")
# A test vector past its function's limit on digits has its double in their place.
WITHOUT_DIGITS = ("inf", "-inf", "0.0", "-0.0")
CSV, PARQUET = ".csv", ".parquet"
# A pole's cell in a text file. Fortran, gnuplot and Octave would misread an empty one.
NO_VALUE = "NaN"

ArgumentName = Literal["l_over_lambda", "L", "x"]
# A "number" has digits and a nearest double; a "double" is exactly its double.
Kind = Literal["number", "double", "integer", "boolean", "string"]


class Metadata(TypedDict):
    format_version: int
    argument: ArgumentName
    rows: int
    grid: GridRecord
    digits: int
    rounding: str
    functions: list[str]
    definitions: dict[str, str]
    notation: str
    tabgen_version: NotRequired[str]
    command: NotRequired[str]


class Column(NamedTuple):
    name: str
    kind: Kind
    description: str
    unit: str = "1"


@dataclass(frozen=True)
class Layout:
    argument: ArgumentName
    functions: tuple[Function, ...]
    digits: int
    has_period: bool = False
    has_ratio: bool = False
    # The arguments of test vectors are doubles, which are called "x" if they are in radians.
    is_vectors: bool = False

    def __getstate__(self) -> dict[str, object]:
        """Copy the state, since a pool's thread pickles it while ours may be caching a property."""
        return vars(self).copy()

    @property
    def unit(self) -> Unit:
        return L_OVER_LAMBDA if self.argument == "l_over_lambda" else RADIANS

    @property
    def hex_name(self) -> str:
        return f"{self.argument}_hex"

    @property
    def has_radians_too(self) -> bool:
        """Whether a rounded column L follows the argument."""
        return self.unit == L_OVER_LAMBDA and not self.is_vectors

    @property
    def ratio_name(self) -> str:
        return f"{self.argument}_exact"

    @property
    def exact_name(self) -> str | None:
        """The column that has the exact argument, if the decimal one does not."""
        if self.is_vectors:
            return self.hex_name
        return self.ratio_name if self.has_ratio else None

    @property
    def argument_digits(self) -> int:
        """The digits of an argument that no decimal gives exactly."""
        return max(self.digits, 17)

    @cached_property
    def rounded_names(self) -> tuple[str, ...]:
        """The columns that are rounded to `digits` digits."""
        parts = tuple(part for function in self.functions for part in function.parts)
        return ("L", *parts) if self.has_radians_too else parts

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        meaning = "True where a function is infinite; its cells are NaN in CSV and null in Parquet"
        pole = Column("pole", "boolean", meaning)
        return (*self._argument_columns(), pole, *self._value_columns())

    def _argument_columns(self) -> list[Column]:
        if self.is_vectors:
            name, unit = self.argument, "rad" if self.unit == RADIANS else "1"
            return [
                Column(name, "double", "The argument, a double, as its shortest decimal", unit),
                Column(self.hex_name, "string", "The argument in hexadecimal", unit),
                Column("region", "string", "Why this argument was chosen"),
            ]

        if self.unit == L_OVER_LAMBDA:
            columns = [
                Column("l_over_lambda", "number", "Antenna height in wavelengths"),
                Column("L", "number", "2 pi l/lambda", "rad"),
            ]
        else:
            columns = [Column("L", "number", "The argument (y for M, x for Si, Ci, Cin)", "rad")]
        if self.has_ratio:
            columns.insert(1, Column(self.ratio_name, "string", "The argument as an exact ratio"))
        if self.has_period:
            columns.append(Column("n", "integer", "Period: l/lambda = n + offset"))
            columns.append(Column("offset", "number", "l/lambda - n"))
        return columns

    def _value_columns(self) -> list[Column]:
        columns = []
        for function in self.functions:
            titles = ("Re ", "Im ") if function.is_complex else ("",)
            for part, title in zip(function.parts, titles, strict=True):
                columns.append(Column(part, "number", title + function.name))
                if self.is_vectors:
                    columns.append(Column(f"{part}_nearest", "double", "Its nearest double"))
                    columns.append(Column(f"{part}_residual", "double", "It minus that double"))
        return columns


def vectors_layout(functions: tuple[Function, ...], unit: Unit, digits: int = 1) -> Layout:
    return Layout("x" if unit == RADIANS else "l_over_lambda", functions, digits, is_vectors=True)


@dataclass(frozen=True)
class Table:
    """All that decides a table's content."""

    grid: Grid
    functions: tuple[Function, ...]
    digits: int
    # One label a point makes the table one of test vectors.
    regions: tuple[str, ...] = ()
    # The call that makes it again. The standard tables record none, so they outlast a release.
    command: str | None = None

    def __post_init__(self) -> None:
        # Test vectors are chosen within the domain, and may lie past the limit on digits.
        for end in () if self.regions else (self.grid.least, self.grid.greatest):
            for function in self.functions:
                function.check_domain(Argument(end, self.grid.unit))

    @cached_property
    def layout(self) -> Layout:
        if self.regions:
            return vectors_layout(self.functions, self.grid.unit, self.digits)
        return Layout(
            "L" if self.grid.unit == RADIANS else "l_over_lambda",
            self.functions,
            self.digits,
            has_period=any(segment.n is not None for segment in self.grid.segments),
            has_ratio=not self.grid.is_decimal,
        )

    @cached_property
    def description(self) -> Metadata:
        description: Metadata = {
            "format_version": FORMAT_VERSION,
            "argument": self.layout.argument,
            "rows": self.grid.rows,
            "grid": self.grid.describe(),
            "digits": self.digits,
            "rounding": "half-even",
            "functions": [function.name for function in self.functions],
            "definitions": {function.name: function.definition for function in self.functions},
            "notation": NOTATION,
        }
        if self.command:
            description |= {"tabgen_version": __version__, "command": self.command}
        return description
