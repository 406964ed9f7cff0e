"""Locate the zeros beside which code fails, as exactly as a repair needs them."""

import math
from typing import Any

import mpmath
import numpy as np

from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.options import Signature
from tabgen.crosscheck.rows import Results
from tabgen.engine.arguments import Argument, from_mpf
from tabgen.engine.pointwise import true_parts
from tabgen.vectors.arrays import Flags, as_doubles

_MOST_ZEROS, _MOST_STEPS = 10, 12
# A zero is found to this many bits below 1, or below its own size if that is less. However large it
# is, its second double is then right.
_BITS = 200
# A row is beside a zero if its plain error is this many times its weighted one.
_AMPLIFIED = 100


def zeros_beside(
    signature: Signature, results: Results, errors: Measurements, is_chosen: Flags
) -> list[tuple[Any, Any]]:
    """Give the zeros nearest to 0 beside the chosen rows, each as two real or complex doubles."""
    takes_complex = signature.function.takes_complex
    measures = [2] if takes_complex else range(len(signature.function.parts))
    is_beside = (errors.ulps / _AMPLIFIED > np.maximum(errors.weighted_ulps, 1)) & is_chosen
    starts = []
    for part in measures:
        points = results.x[is_beside[part]]
        starts += [(x, part) for x in (points if takes_complex else as_doubles(points)).tolist()]
    starts.sort(key=lambda start: (abs(start[0]), -start[0].real))

    tried: list[tuple[Any, int]] = []
    zeros: dict[tuple[Any, Any], None] = {}
    for x, part in starts:
        if len(zeros) == _MOST_ZEROS or len(tried) == 3 * _MOST_ZEROS:
            break
        if not any(part == other and abs(x - y) < 0.02 * min(abs(y), 1) for y, other in tried):
            tried.append((x, part))
            if zero := _zero_near(signature, x, part):
                zeros[zero] = None
    return list(zeros)


def _zero_near(signature: Signature, x: complex, part: int) -> tuple[Any, Any] | None:
    """Find a zero by the secant method; None if that does not converge."""
    context, takes_complex = mpmath.mp.clone(), signature.function.takes_complex
    context.prec = 2 * _BITS + max(math.frexp(abs(x))[1], 0)
    scale = context.mpf(min(abs(x), 1))
    tolerance = scale / 2**_BITS

    def value_at(point: Any) -> Any:
        imag = from_mpf(point.imag) if takes_complex else None
        parts = true_parts(
            signature.function, Argument(from_mpf(point.real), signature.unit, imag), 64
        )
        numbers = [context.mpf(each.numerator) / each.denominator for each in parts or ()]
        if not numbers:
            return context.nan
        return context.mpc(*numbers) if takes_complex else numbers[part]

    old = context.convert(x)
    new, old_value = old + scale / 2**50, value_at(old)
    for _ in range(_MOST_STEPS):
        value = value_at(new)
        if value == old_value or not context.isfinite(value - old_value):
            return None
        step = value * (new - old) / (value - old_value)
        old, old_value, new = new, value, new - step
        if abs(new - x) > abs(x) / 8:
            return None
        if abs(step) <= tolerance:
            high = _rounded(new, tolerance, takes_complex)
            return high, _rounded(new - high, tolerance, takes_complex)
    return None


def _rounded(number: Any, noise: Any, is_complex: bool) -> complex:
    """Round to doubles, and make a part 0 if it is only the noise of the search."""
    real, imag = (float(part) if abs(part) > noise else 0.0 for part in (number.real, number.imag))
    return complex(real, imag) if is_complex else real
