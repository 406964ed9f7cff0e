"""Correctly rounded doubles, by Ziv's method: a quick try, and the engine for the rest."""

import math
import sys
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen import _arrays
from tabgen._floating_point import in_default_modes
from tabgen.engine.adaptive import decide
from tabgen.engine.arguments import QUANTITY_UNITS, Argument, Unit, one_unit
from tabgen.engine.dense.double_values import FEWEST_POINTS, enclose_doubles
from tabgen.engine.functions import Function, find_function
from tabgen.engine.intervals import Interval
from tabgen.engine.rounding import DOUBLE_BITS, round_double


@in_default_modes
def nearest(function: str, L: Any = None, *, l_over_lambda: Any = None) -> Any:
    """A function's values, of which every part is the double nearest to the true value.

    Args:
        function: A name that `reference` takes, such as "Si" or "G0".
        L: Arguments in radians: a scalar, list, array, Series or DataArray. Each is taken as a
            double, and the result belongs to that double.
        l_over_lambda: The antenna's height in wavelengths, in place of `L`.

    Returns:
        float64 for a real function and complex128 for a complex one, in the arguments' shape and
        with their labels or mask. NaN gives NaN, and so does a pole.

    Raises:
        InputError: For an argument that is infinite, complex, or negative where the function
            takes none.

    >>> import tabgen
    >>> tabgen.nearest("Ci", [0.6165054856207163, 1.0]).tolist()
    [5.571548945612863e-17, 0.33740392290096816]
    """
    declared = find_function(function)
    given, unit = one_unit(L, l_over_lambda)
    largest = sys.float_info.max
    domain = _arrays.Domain(-largest if declared.takes_negative else 0, largest)
    if type(given) is float and domain.least <= given <= largest:
        value = nearest_at(declared, given, unit)
        return np.complex128(value) if declared.is_complex else np.float64(value)

    given = _arrays.in_unit("the argument", given, QUANTITY_UNITS[unit])
    array = _arrays.as_real_array(given, domain)
    x = np.empty(array.size)
    for place, block in _arrays.blocks(array, domain):
        x[place] = block
    return _arrays.shaped_like(given, nearest_array(declared, x, unit).reshape(array.shape))


def nearest_array(function: Function, x: _arrays.Doubles, unit: Unit) -> NDArray[Any]:
    """Round the values at a flat array of doubles, which are within the domain or NaN."""
    kind = np.complex128 if function.is_complex else np.float64
    if len(x) < FEWEST_POINTS:
        return np.array([nearest_at(function, point, unit) for point in x.tolist()], kind)

    result = np.empty(len(x), kind)
    targets = (result.real, result.imag) if function.is_complex else (result,)
    is_decided = np.zeros(len(x), bool)
    for rows, parts in enclose_doubles(function, x, unit):
        for target, part in zip(targets, parts, strict=True):
            target[rows] = part.high
        with np.errstate(all="ignore"):
            is_decided[rows] = np.logical_and.reduce([part.is_decided() for part in parts])

    # Told apart by their bits, as the two zeros differ.
    rest, places = np.unique(x[~is_decided].view(np.int64), return_inverse=True)
    values = [nearest_at(function, point, unit) for point in rest.view(np.float64).tolist()]
    result[~is_decided] = np.array(values, kind)[places]
    return result


def nearest_at(function: Function, x: float, unit: Unit) -> Any:
    """Round the value at one double by the slow, exact path."""
    if x == 0 and function.parity == -1:
        return x
    parts = None
    if not math.isnan(x):
        [parts] = decide([function], Argument(Fraction(x), unit), DOUBLE_BITS, _signed_double)
    parts = parts or [math.nan, math.nan]
    return complex(*parts) if function.is_complex else parts[0]


def _signed_double(interval: Interval) -> float | None:
    """Round an interval to a double, once the sign of a value that underflows is known too."""
    low, high, *_ = interval
    return None if low <= 0 <= high and low != high else round_double(interval)
