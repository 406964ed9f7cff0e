"""Send a call to the scalar code or to a backend."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any, Protocol

import numpy as np

from tabgen._common import arrays
from tabgen._common.errors import InputError, quoted, require_extra
from tabgen.engine.arguments import QUANTITY_UNITS, RADIANS, one_unit
from tabgen.engine.functions import ANTENNA_FUNCTIONS, Function, find_functions
from tabgen.lookup import _docstrings, _vectorised
from tabgen.lookup import _scheme as scheme
from tabgen.lookup._scalars import scalar_function

Scalar = Callable[[float], np.complex128]
_DOUBLES = (float, np.float64)
_SHORT_VECTOR = 4096


class Lookup(Protocol):
    def __call__(
        self, L: Any = None, *, l_over_lambda: Any = None, backend: str = "numpy"
    ) -> Any: ...


def public_function(function: Function) -> Lookup:
    names = (function.name,)

    def lookup(L: Any = None, *, l_over_lambda: Any = None, backend: str = "numpy") -> Any:
        in_wavelengths = L is None
        x = l_over_lambda if in_wavelengths else L
        has_both = not in_wavelengths and l_over_lambda is not None
        if has_both or type(x) not in _DOUBLES or backend != "numpy":
            return evaluate([function], L, l_over_lambda, backend)[0]
        return _scalar_functions(names, in_wavelengths)[0][1](float(x))

    lookup.__name__ = lookup.__qualname__ = function.name.lower()
    lookup.__module__ = "tabgen.lookup"
    lookup.__doc__ = _docstrings.of_lookup(function)
    return lookup


def evaluate_named(
    names: str | Iterable[str], L: Any, l_over_lambda: Any, backend: str
) -> dict[str, Any]:
    in_wavelengths = L is None
    x = l_over_lambda if in_wavelengths else L
    has_one = in_wavelengths or l_over_lambda is None
    if has_one and type(x) in _DOUBLES and backend == "numpy" and type(names) is tuple:
        try:
            scalars = _scalar_functions(names, in_wavelengths)
        except TypeError:
            raise InputError(f"functions must be a list of names, not {quoted(names)}") from None
        return {name: value(float(x)) for name, value in scalars}
    functions = find_functions(names, ANTENNA_FUNCTIONS)
    values = evaluate(functions, L, l_over_lambda, backend)
    return {function.name: value for function, value in zip(functions, values, strict=True)}


@lru_cache(maxsize=64)
def _scalar_functions(names: tuple[str, ...], in_wavelengths: bool) -> list[tuple[str, Scalar]]:
    scale = scheme.WAVELENGTHS if in_wavelengths else scheme.RADIANS
    functions = find_functions(names, ANTENNA_FUNCTIONS)
    return [(function.name, scalar_function(function, scale)) for function in functions]


def evaluate(functions: Sequence[Function], L: Any, l_over_lambda: Any, backend: str) -> list[Any]:
    given, unit = one_unit(L, l_over_lambda)
    scale = scheme.RADIANS if unit == RADIANS else scheme.WAVELENGTHS
    if backend == "numba":
        require_extra("numba", "fast")
        from tabgen.lookup._kernels import BACKEND

        fill = BACKEND.fill
    elif backend != "numpy":
        raise InputError(f"unknown backend {quoted(backend)}; choose numpy or numba")
    elif type(given) in _DOUBLES or (type(given) is int and 0 <= given < 2**53):
        return [scalar_function(function, scale)(float(given)) for function in functions]
    else:
        fill = _vectorised.BACKEND.fill

    if _is_short_vector(given):
        # On a short array, `min` and `max` take four times as long as this.
        ends = given.item(given.argmin()), given.item(given.argmax())
        if ends[0] >= 0 and ends[1] <= scheme.LARGEST:
            results = [np.empty(len(given), complex) for _ in functions]
            fill(functions, scale, given, results, ends)
            return results

    given = arrays.in_unit("the argument", given, QUANTITY_UNITS[unit])
    array = arrays.as_real_array(given, scheme.DOMAIN)
    results = [np.empty(array.size, complex) for _ in functions]
    # Converting a long double may overflow or underflow.
    with np.errstate(all="ignore"):
        for place, x in arrays.blocks(array, scheme.DOMAIN):
            fill(functions, scale, x, [result[place] for result in results], (x.min(), x.max()))
    return [arrays.shaped_like(given, result.reshape(array.shape)) for result in results]


def _is_short_vector(given: Any) -> bool:
    """Say whether this is a few doubles that need no conversion, as a fit gives again and again."""
    if type(given) is not np.ndarray or given.ndim != 1 or given.dtype != float:
        return False
    return 0 < len(given) <= _SHORT_VECTOR and given.flags.carray
