"""One value in plain Python, which spares it the cost of NumPy's calls."""

from collections.abc import Callable
from functools import cache
from typing import cast

import numpy as np

from tabgen.engine.doubles import horner
from tabgen.engine.formulas import AllTerms
from tabgen.engine.functions import Function
from tabgen.lookup import _scheme as scheme
from tabgen.lookup._ends import far_primitives, far_terms, times_power

_NAN = np.complex128(scheme.NAN)


@cache
def scalar_function(function: Function, scale: scheme.Scale) -> Callable[[float], np.complex128]:
    in_wavelengths, short_end, tiles_end, per_unit, high, low, to_radians, weight = scale
    tiles = [None] * scheme.FIRST_TILE + scheme.tile_coefficients(function).tolist()
    series = scheme.short_coefficients(function, scale).tolist()
    real_power, imag_power = function.leading_powers or (0, 0)
    poles = scheme.poles(scale).T.tolist()
    has_poles, pole_shift, complex128 = function.has_poles, scheme.POLE_SHIFT, np.complex128

    def value(x: float) -> np.complex128:
        if short_end < x <= tiles_end:
            k = round(x * per_unit)
            r = ((x - k * high) - k * low) * to_radians + 0j
            c0, c1, c2, c3, c4, c5, c6, c7 = tiles[k]
            total = c0 + r * (c1 + r * (c2 + r * (c3 + r * (c4 + r * (c5 + r * (c6 + r * c7))))))
            if not has_poles:
                return complex128(total)
            pole, remainder = poles[k >> pole_shift]
            w = (x - pole) - remainder
            return complex128(total * (weight / (w * w))) if w else _NAN

        if 0 <= x <= short_end:
            total = horner(series, x * x)
            real, imag = (
                times_power(total.real, x, real_power),
                times_power(total.imag, x, imag_power),
            )
            return complex128(complex(real, imag))

        if tiles_end < x <= scheme.LARGEST:
            with np.errstate(under="ignore"):
                terms = far_terms(*far_primitives(x, in_wavelengths))
                if has_poles and not terms.c:
                    return _NAN
                return complex128(function.evaluate(cast(AllTerms, terms)))

        if x != x:
            return _NAN
        raise scheme.DOMAIN.refusal(x)

    return value
