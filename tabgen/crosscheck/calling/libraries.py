"""Known libraries as callables. What a library lacks is the plain formula on its Si and Ci."""

import ctypes
import ctypes.util
import math
from collections.abc import Callable
from decimal import Decimal
from importlib import import_module
from types import SimpleNamespace
from typing import Any, NamedTuple, cast

import mpmath
import numpy as np

from tabgen import __version__, lookup
from tabgen._common.errors import InputError, MissingExtraError, quoted
from tabgen.crosscheck.calling.user_code import UserFunction
from tabgen.crosscheck.user_numbers import exact_number
from tabgen.engine.formulas import AllTerms, known_terms, m_from_integrals
from tabgen.engine.functions import (
    ANTENNA_FUNCTIONS,
    CI,
    CIN,
    FUNCTIONS,
    SI,
    Function,
    names_of,
    of_complex,
    pair_of,
)
from tabgen.engine.number_formats import Format

LIBRARIES = ("scipy", "mpmath", "gsl", "tabgen")
_ARGUMENT_BITS = 128


class _Names(NamedTuple):
    scipy: str
    gsl: str
    mpmath: str


# What the libraries call each function.
_NAMES = {
    "Si": _Names("sici", "gsl_sf_Si", "si"),
    "Ci": _Names("sici", "gsl_sf_Ci", "ci"),
    "Ei": _Names("expi", "gsl_sf_expint_Ei", "ei"),
    "E1": _Names("exp1", "gsl_sf_expint_E1", "e1"),
    "Shi": _Names("shichi", "gsl_sf_Shi", "shi"),
    "Chi": _Names("shichi", "gsl_sf_Chi", "chi"),
}


def library_function(library: str, function: Function, form: Format) -> tuple[UserFunction, str]:
    """Give the callable, and the library's name and version."""
    name = library.lower()
    if name not in LIBRARIES:
        raise InputError(f"unknown library {quoted(library)}; choose from {', '.join(LIBRARIES)}")
    known = [each for each in FUNCTIONS if each.name in _NAMES]
    offered = ANTENNA_FUNCTIONS if name == "tabgen" else (*known, CIN, *ANTENNA_FUNCTIONS)
    if function.takes_complex and name not in ("scipy", "mpmath"):
        raise InputError(f"the library {name} takes no complex argument; scipy and mpmath do")
    if function.name not in names_of(offered):
        names = ", ".join(names_of(offered))
        raise InputError(f"the library {name} has no {function.name}; it has {names}")
    if name == "tabgen":
        evaluate = getattr(lookup, function.name.lower())
        return lambda x: evaluate(_as_floats(x)), f"tabgen {__version__}"
    tools = _mpmath(form) if name == "mpmath" else _scipy() if name == "scipy" else _gsl()
    return lambda x: _plain_formula(tools, function, tools.convert(x)), tools.title


def _plain_formula(tools: Any, function: Function, x: Any) -> Any:
    def cin(u: Any) -> Any:
        return tools.euler + tools.log(abs(u)) - tools.routine(CI)(abs(u))

    if function.name in _NAMES:
        return tools.routine(function)(x)
    if function == of_complex(CIN):
        return tools.euler + tools.log(x) - tools.routine(CI)(x)
    if function == CIN:
        return cin(x)
    a, b, d = (m_from_integrals(cin(u), tools.routine(SI)(u)) for u in (x, 2 * x, 4 * x))
    terms = known_terms(x, tools.sin(x), tools.cos(x), a, b, d, tools.ln2)
    return function.evaluate(cast(AllTerms, terms))


def _as_floats(x: Any) -> Any:
    """Convert the arguments to the floats that these libraries take, which are doubles at most."""
    is_wide = isinstance(x, Decimal) or getattr(x, "dtype", None) == np.longdouble
    return np.float64(x) if is_wide else x


def _with_numpy(title: str, routine: Callable[[Function], UserFunction]) -> Any:
    elementary = {"log": np.log, "sin": np.sin, "cos": np.cos, "convert": _as_floats}
    constants = {"euler": np.euler_gamma, "ln2": math.log(2)}
    return SimpleNamespace(title=title, routine=routine, **elementary, **constants)


def _scipy() -> Any:
    try:
        special = import_module("scipy.special")
    except ImportError as error:
        raise MissingExtraError("cannot import SciPy: pip install scipy") from error

    def routine(function: Function) -> UserFunction:
        ufunc, pair = getattr(special, _NAMES[function.name].scipy), pair_of(function)
        return lambda x: ufunc(x)[pair.index(function)] if pair else ufunc(x)

    return _with_numpy(f"SciPy {import_module('scipy').__version__}", routine)


def _gsl() -> Any:
    try:
        if blas := ctypes.util.find_library("gslcblas"):
            ctypes.CDLL(blas, ctypes.RTLD_GLOBAL)
        gsl = ctypes.CDLL(ctypes.util.find_library("gsl") or "libgsl.so")
    except OSError as error:
        raise MissingExtraError("cannot load GSL: on Debian, install libgsl-dev") from error
    # GSL's own handler aborts the process.
    gsl.gsl_set_error_handler_off()

    def routine(function: Function) -> UserFunction:
        signature = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)
        return np.vectorize(signature((_NAMES[function.name].gsl, gsl)), otypes=[float])

    version = (ctypes.c_char_p.in_dll(gsl, "gsl_version").value or b"").decode()
    return _with_numpy(f"GSL {version}", routine)


def _mpmath(form: Format) -> Any:
    context = mpmath.mp.clone()
    if form.is_decimal:
        context.dps = form.digits
    else:
        context.prec = form.bits

    def convert(x: Any) -> Any:
        """Convert an argument for mpmath, whose functions use all its bits, without losing any."""
        if np.iscomplexobj(x):
            return context.mpc(float(x.real), float(x.imag))
        if isinstance(held := exact_number(x), float):
            return context.convert(held)
        with context.extraprec(_ARGUMENT_BITS):
            return context.mpf(held.numerator) / held.denominator

    names = ("log", "sin", "cos", "euler", "ln2")
    return SimpleNamespace(
        title=f"mpmath {mpmath.__version__}",
        convert=convert,
        routine=lambda function: getattr(context, _NAMES[function.name].mpmath),
        **{name: getattr(context, name) for name in names},
    )
