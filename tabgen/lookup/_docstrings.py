"""The docstrings of the lookup's functions, which are made from their declarations."""

from tabgen.engine.functions import Function

_NOTATION = """where s, c, t = sin L, cos L, tan L; e = exp(-jL); a, b, d = M(L/2), M(L), M(2L);
    and M(y) = -(Cin 2y + j Si 2y)/2. Equation numbers are Müller-Strobel and Patry's (1944)."""


def _summary(function: Function) -> str:
    return f"""{function.name}, {function.role}.

    {function.definition}

    {_NOTATION}

    Args:
        L: The antenna's height times 2π/λ, in radians, from 0 to 1e100.
        l_over_lambda: The height in wavelengths, in place of `L`. Beside a pole this keeps the
            digits that multiplying by 2π would lose."""


def of_lookup(function: Function) -> str:
    name = function.name.lower()
    return f"""{_summary(function)}
        backend: "numpy", or "numba" with the `fast` extra.

    Returns:
        complex128, dimensionless: a scalar for a scalar, and else an array of the argument's
        shape, with its labels or mask. NaN gives NaN, and a pole nan+nanj. The relative error is
        below 1e-15 up to l/λ = 11, and below 1e-14 beyond, wherever the value is a normal number.

    Raises:
        InputError: For an argument that is negative, complex, infinite or above 1e100.

    >>> from tabgen import lookup
    >>> lookup.{name}(l_over_lambda=[0.1, 4.37]).shape
    (2,)
    """


def of_compiled(function: Function) -> str:
    name = function.name.lower()
    return f"""{_summary(function)}

    Returns:
        One complex number, as accurate as `lookup.{name}`. Call it inside `@numba.njit` code.
        It is nan+nanj at a pole, and for an argument that is NaN, negative or above 1e100.

    Raises:
        InputError: When it is compiled, unless exactly one of `L` and `l_over_lambda` is given.

    >>> from tabgen.lookup import compiled
    >>> type(compiled.{name}(1.5))
    <class 'complex'>
    """


def of_ufunc(function: Function, name: str, in_wavelengths: bool) -> str:
    argument = (
        "The height in wavelengths" if in_wavelengths else "The height times 2π/λ, in radians"
    )
    return f"""{function.name}, {function.role}, as a NumPy ufunc.

    {function.definition}

    {_NOTATION}

    Args:
        x: {argument}, from 0 to 1e100.

    Returns:
        complex128, dimensionless, and as accurate as `lookup.{function.name.lower()}`. It is
        nan+nanj at a pole and outside the domain, with no error and no warning.

    >>> from tabgen.lookup import ufuncs
    >>> ufuncs.{name}([0.1, 4.37]).shape
    (2,)
    """
