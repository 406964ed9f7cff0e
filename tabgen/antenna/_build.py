"""What an antenna object is made of, checked and in SI units."""

import math
from typing import Any, NamedTuple

import numpy as np

from tabgen import _arrays
from tabgen._errors import InputError
from tabgen.antenna._converged import arms
from tabgen.antenna._converged.loss import conductivity_of
from tabgen.antenna._radio import Reals, positive, real_numbers
from tabgen.antenna._wire import common_shape


class Stock(NamedTuple):
    """All but the length. The gap is None for its default, and a perfect conductivity infinite."""

    radius_m: Reals
    gap_m: Reals | None
    conductivity: Reals


class Build(NamedTuple):
    """The length is one arm's."""

    length_m: Reals
    radius_m: Reals
    gap_m: Reals
    conductivity: Reals


def plain(name: str, given: Any, unit: str) -> Any:
    """Without its unit. An antenna is not partly there, so no element may be masked."""
    numbers = _arrays.in_unit(name, given, unit)
    if _arrays.is_masked(numbers) and np.ma.getmaskarray(numbers).any():
        raise InputError(f"{name} has masked elements, which an antenna cannot have")
    return numbers


def size_in_m(name: str, given: Any) -> Reals:
    return positive(name, plain(name, given, "m"))


def make_stock(radius: Any, diameter: Any, gap: Any, conductivity: Any) -> Stock:
    if (radius is None) == (diameter is None):
        raise InputError("give exactly one of radius and diameter")
    radius_m = (
        size_in_m("diameter", diameter) / 2 if radius is None else size_in_m("radius", radius)
    )
    gap_m = None if gap is None else size_in_m("gap", gap)
    return Stock(np.asarray(radius_m), gap_m, _in_siemens_per_m(conductivity))


def _in_siemens_per_m(given: Any) -> Reals:
    if given is None:
        return np.array(math.inf)
    if isinstance(given, str):
        return np.array(conductivity_of(given))
    values = real_numbers("conductivity", plain("conductivity", given, "S/m"))
    if (bad := ~(values > 0)).any():
        raise InputError(f"conductivity must be positive, not {values[bad][0]}")
    return values


def make_build(length_m: Reals, stock: Stock, images: int) -> Build:
    common_shape(length_m, *(value for value in stock if value is not None))
    gap_m = stock.gap_m
    if gap_m is None:
        gap_m = arms.default_gap_m(length_m, stock.radius_m, images)

    build = Build(np.asarray(length_m), stock.radius_m, gap_m, stock.conductivity)
    arms.check_build(*build)
    return build
