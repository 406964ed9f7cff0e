"""A function's test vectors in one number format, read from the catalogue or chosen afresh."""

from functools import cache
from itertools import chain, compress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tabgen._errors import InputError
from tabgen.engine.arguments import RADIANS, Argument, Unit
from tabgen.engine.external import External
from tabgen.engine.functions import VECTOR_FUNCTIONS, Function
from tabgen.engine.number_formats import FLOAT32, FLOAT64, Format
from tabgen.engine.pointwise import true_parts
from tabgen.engine.true_values import values_at
from tabgen.tabulation.catalogue.contents import shipped_arguments, vectors_table
from tabgen.tabulation.catalogue.names import locate, vectors_name
from tabgen.tabulation.layout import Table
from tabgen.vectors import complex_plane, other_formats, regions, thorough
from tabgen.vectors.hard_arguments import hard_arguments
from tabgen.vectors.real_line import found_arguments


class Vectors(NamedTuple):
    function: Function
    format: Format = FLOAT64
    # Of a subset.
    size: int | None = None
    unit: Unit = RADIANS
    is_thorough: bool = False

    @property
    def is_shipped(self) -> bool:
        return self.function in VECTOR_FUNCTIONS and self == Vectors(self.function)

    @property
    def path(self) -> Path:
        return locate(vectors_name(self.function))[0]

    def arguments(self) -> regions.Regions:
        """Give each argument with its region, in increasing order."""
        if self.size is not None:
            return regions.subset(self._replace(size=None).arguments(), self.size)
        if isinstance(self.function, External):
            return _with_values(self)
        if self.is_thorough or self.unit != RADIANS:
            return thorough.labelled(self.of_a_check(), self.unit, self.format)
        if self.format not in (FLOAT64, FLOAT32):
            derive = other_formats.widened if self.format.is_wide else other_formats.of_16_bits
            return derive(self.function, self.format, Vectors(self.function).arguments())
        if not self.is_shipped:
            return hard_arguments(self.function, self.format)
        return dict(shipped_arguments(self.function))

    def listed(self) -> list[tuple[Any, str]]:
        """Give the same as pairs, which serves complex arguments too."""
        if not self.function.takes_complex:
            return list(self.arguments().items())
        z = complex_plane.complex_vectors(self.function, self.format, self.is_thorough)
        if isinstance(self.function, External):
            z = z[~np.isnan(values_at(self.function, z))]
        codes = complex_plane.complex_codes(self.function, self.format, z, self.is_thorough)
        labels = dict(enumerate(regions.VECTOR_REGIONS[code] for code in codes))
        if self.size is not None:
            labels = regions.subset(labels, self.size)
        return [(complex(z[row]), region) for row, region in labels.items()]

    def of_a_check(self) -> regions.Regions:
        """Give the arguments at which a check calls. Only those at landmarks have a region."""
        if isinstance(self.function, External):
            return found_arguments(self.function, self.format, self.is_thorough)
        labels = _of_a_check(self.function, self.format, self.unit, self.is_thorough)
        if self.is_thorough:
            return labels | _supplement(self.function, self.format, self.unit)
        return labels

    def left_out(self) -> str | None:
        """Say how many arguments of a check are no vectors, as a reference has no value there."""
        kept = len(self._replace(size=None).listed())
        if not kept:
            raise InputError("the reference has no value at any of the arguments")
        if self.function.takes_complex:
            every = len(complex_plane.complex_vectors(self.function, self.format, self.is_thorough))
        else:
            every = len(self.of_a_check())
        if every == kept:
            return None
        return f"left out {every - kept} arguments, at which the reference decides no value"

    def table(self) -> Table:
        return vectors_table(self.function, self.arguments(), unit=self.unit)


@cache
def _with_values(vectors: Vectors) -> regions.Regions:
    """Give the arguments of a check at which a user's reference has a value."""
    function, form = vectors.function, vectors.format
    labels = thorough.labelled(vectors.of_a_check(), RADIANS, form)
    if form.fits_a_double:
        has_value = list(~np.isnan(values_at(function, np.array(list(labels), float))))
    else:
        has_value = [true_parts(function, Argument(x, RADIANS), 10, form) for x in labels]
    return dict(compress(labels.items(), has_value))


@cache
def _of_a_check(function: Function, form: Format, unit: Unit, is_thorough: bool) -> regions.Regions:
    # A callable in float32 is judged at the doubles' vectors, as the reports of its users are.
    own = FLOAT64 if form == FLOAT32 or form.is_decimal else form
    labels = thorough.as_released(Vectors(function, own).arguments(), unit, form)
    if not is_thorough:
        return labels

    more = [thorough.added(function, unit, form)]
    if form == FLOAT32:
        more.append(thorough.as_released(Vectors(function, form).arguments(), unit, form))
    for x, region in chain.from_iterable(each.items() for each in more):
        labels[x] = labels.get(x) or region
    return thorough.with_negatives(labels) if function.takes_negative else labels


@cache
def _supplement(function: Function, form: Format, unit: Unit) -> regions.Regions:
    others = _of_a_check(function, form, unit, True)
    found = thorough.at_subnormal_results(function, unit, form)
    return {x: region for x, region in found.items() if x not in others}
