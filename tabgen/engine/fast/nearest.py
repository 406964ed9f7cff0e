"""Correctly rounded doubles, from a fast step where that decides them, and else pointwise."""

import math
import sys
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common import arrays
from tabgen._common.floating_point import in_default_modes
from tabgen.engine.adaptive import settle_at
from tabgen.engine.arguments import (
    QUANTITY_UNITS,
    RADIANS,
    Argument,
    Unit,
    complex_argument,
    one_unit,
)
from tabgen.engine.fast.backends import NUMPY, Backend, find_backend
from tabgen.engine.fast.pieces import TRIGONOMETRIC_END
from tabgen.engine.fast.trusted import trusted_enclosures
from tabgen.engine.fast.values import has_quick_step
from tabgen.engine.functions import Function, find_function, of_complex
from tabgen.engine.intervals import Interval
from tabgen.engine.rounding import DOUBLE_BITS, round_double

# With NumPy, fewer arguments than this are quicker one by one.
_FEWEST_POINTS, _FEWEST_COMPLEX_POINTS = 4, 50
# For fewer arguments, a quick step does not repay the second pass.
_FEWEST_QUICK = 1000


@in_default_modes
def nearest(
    function: str, L: Any = None, *, l_over_lambda: Any = None, backend: str = "numpy"
) -> Any:
    """A function's values, of which every part is the double nearest to the true value.

    Args:
        function: A name that `reference` takes, such as "Si" or "G0".
        L: Arguments in radians: a scalar, list, array, Series or DataArray. Each is taken as a
            double, and the result belongs to that double. Si, Ci, Cin, Ei, E1, Shi and Chi also
            take complex doubles, where the sign of an imaginary zero picks the side of the cut.
        l_over_lambda: The antenna's height in wavelengths, in place of `L`.
        backend: "numpy", or "numba", which is faster and gives the same bits.

    Returns:
        float64 for a real function of real arguments and else complex128, in the arguments' shape
        and with their labels or mask. NaN gives NaN, and so does a pole.

    Raises:
        InputError: For an argument that is infinite, or is complex or negative where the function
            takes none.
        MissingExtraError: For "numba" without the extra `fast`.
        FileError: If the stored coefficients are damaged.

    Warns:
        RuntimeWarning: Once, if the fast steps fail their self-test. The values are right all the
            same.

    >>> import tabgen
    >>> tabgen.nearest("Ci", [0.6165054856207163, 1.0]).tolist()
    [5.571548945612863e-17, 0.33740392290096816]
    """
    declared, chosen = find_function(function), find_backend(backend)
    given, unit = one_unit(L, l_over_lambda)
    largest = sys.float_info.max
    domain = arrays.Domain(
        -largest if declared.takes_negative else 0, largest, declared.advice_on_negatives
    )
    if type(given) is float and domain.least <= given <= largest and chosen is NUMPY:
        value = nearest_at(declared, given, unit)
        return np.complex128(value) if declared.is_complex else np.float64(value)

    given = arrays.in_unit("the argument", given, QUANTITY_UNITS[unit])
    if unit == RADIANS and not declared.is_of_length and arrays.holds_complex(given):
        z = arrays.as_complex_array(given)
        result = nearest_array(of_complex(declared), z.ravel(), unit, chosen)
        return arrays.shaped_like(given, result.reshape(z.shape))

    array = arrays.as_real_array(given, domain)
    result = np.empty(array.size, _type_of(declared))
    for place, block in arrays.blocks(array, domain):
        _fill(declared, block, unit, chosen, result[place])
    return arrays.shaped_like(given, result.reshape(array.shape))


def nearest_array(
    function: Function, x: NDArray[Any], unit: Unit, backend: Backend
) -> NDArray[Any]:
    """Round the values at a flat array of doubles, which are within the domain or NaN."""
    result = np.empty(len(x), _type_of(function))
    _fill(function, np.ascontiguousarray(x), unit, backend, result)
    return result


def _type_of(function: Function) -> type[Any]:
    return np.complex128 if function.is_complex else np.float64


def _fill(
    function: Function, x: NDArray[Any], unit: Unit, backend: Backend, result: NDArray[Any]
) -> None:
    is_many = has_quick_step(function) and len(x) >= _FEWEST_QUICK
    is_quick = is_many and bool(np.abs(x).max() > TRIGONOMETRIC_END)
    _fill_by_steps(function, x, unit, backend, result, is_quick)
    if not (is_open := np.isnan(result)).any():
        return
    if is_quick:
        again = result[is_open]
        _fill_by_steps(function, x[is_open], unit, backend, again, is_quick=False)
        result[is_open] = again

    if (is_open := np.isnan(result)).any():
        # Told apart by their bytes, as the two zeros differ.
        rest, places = np.unique(x[is_open].view(f"V{x.itemsize}"), return_inverse=True)
        values = [nearest_at(function, point, unit) for point in rest.view(x.dtype).tolist()]
        result[is_open] = np.array(values, result.dtype)[places]


def _fill_by_steps(
    function: Function,
    x: NDArray[Any],
    unit: Unit,
    backend: Backend,
    result: NDArray[Any],
    is_quick: bool,
) -> None:
    """Write the values that the fast steps decide, and NaN for the others."""
    result.fill(math.nan)
    fewest = _FEWEST_COMPLEX_POINTS if function.takes_complex else _FEWEST_POINTS
    if len(x) < fewest and backend is NUMPY:
        return
    targets = (result.real, result.imag) if function.is_complex else (result,)
    # Complex steps are long, so even a zone with few of the rows should get a full array.
    at_once = backend.rows_at_once * (8 if function.takes_complex else 1)
    with np.errstate(all="ignore"):
        for first in range(0, len(x), at_once):
            piece = slice(first, first + at_once)
            for rows, parts in trusted_enclosures(function, x[piece], unit, backend, is_quick):
                for target, part in zip(targets, parts, strict=True):
                    target[piece][rows] = backend.nearest_double(*part)


def nearest_at(function: Function, x: Any, unit: Unit) -> Any:
    """Round the value at one double by the slow, exact path."""
    if x == 0 and function.parity == -1:
        return x
    parts = None
    if x == x:
        argument = complex_argument(x) if function.takes_complex else Argument(Fraction(x), unit)
        [parts] = settle_at([function], argument, DOUBLE_BITS, _signed_double)
    parts = parts or [math.nan, math.nan]
    return complex(*parts) if function.is_complex else parts[0]


def _signed_double(interval: Interval) -> float | None:
    """Round an interval to a double, once the sign of a value that underflows is known too."""
    low, high, *_ = interval
    return None if low <= 0 <= high and low != high else round_double(interval)
