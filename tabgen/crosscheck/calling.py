"""Call a user's function, scalar or vectorised, and take its results exactly."""

import contextlib
import math
import numbers
import runpy
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from tabgen._errors import InputError, quoted
from tabgen.crosscheck.formats import Held, hold
from tabgen.crosscheck.judging import Subject
from tabgen.crosscheck.reader.numerals import complex_parts, parse_real

UserFunction = Callable[[Any], Any]
# The parts of a result, or the exception that took its place.
Outcome = tuple[Held, ...] | str


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    """Keep what the function prints out of the report, and its warnings from becoming errors."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        with contextlib.redirect_stdout(sys.stderr):
            yield


def _describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"[:200]


def import_callable(name: str) -> UserFunction:
    """`module:name`, looked for in the current directory too, or `path/to/file.py:name`."""
    home, _, attribute = name.rpartition(":")
    if not home or not attribute:
        raise InputError(f"{quoted(name)} is not of the form module:name")
    is_file = home.endswith(".py")
    sys.path.insert(0, str(Path(home).parent if is_file else Path.cwd()))
    first, *rest = attribute.split(".")
    try:
        with _quietly():
            found = runpy.run_path(home)[first] if is_file else getattr(import_module(home), first)
            found = reduce(getattr, rest, found)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {name}: {_describe(error)}") from error
    if not callable(found):
        raise InputError(f"{name} is not callable")
    function: UserFunction = found
    return function


def call(function: UserFunction, subject: Subject, points: Sequence[float]) -> list[Outcome]:
    form = subject.format
    with _quietly():
        if form.is_decimal:
            return [_call_once(function, Decimal.from_float(x), subject) for x in points]
        array = np.array(points, dtype=form.name)
        with contextlib.suppress(Exception, SystemExit):
            results = np.asarray(function(array.copy()))
            if results.shape == array.shape:
                return [_parts(result, subject) for result in results]
        scalars = array.tolist() if array.dtype == np.float64 else list(array)
        one_by_one = [_call_once(function, x, subject) for x in scalars]
        if not all(isinstance(outcome, str) for outcome in one_by_one):
            return one_by_one
        # It may take only arrays, and have raised for one element of the whole.
        by_array = [_call_once(function, x, subject) for x in array.reshape(-1, 1)]
        return one_by_one if all(isinstance(outcome, str) for outcome in by_array) else by_array


def _call_once(function: UserFunction, x: object, subject: Subject) -> Outcome:
    try:
        result = function(x)
    except (Exception, SystemExit) as error:
        return _describe(error)
    try:
        return _parts(result, subject)
    except (TypeError, ValueError):
        kind = "complex" if subject.function.is_complex else "real"
        return f"returned {quoted(result)}, which is not one {kind} number"


def _parts(result: Any, subject: Subject) -> tuple[Held, ...]:
    if isinstance(result, np.ndarray | list) and np.size(result) == 1:
        result = np.ravel(result)[0]
    if isinstance(result, str):
        real, imag = complex_parts(result) or (result.strip(), 0)
    elif isinstance(result, tuple | list) and subject.function.is_complex:
        real, imag = result
    else:
        real, imag = getattr(result, "real", result), getattr(result, "imag", 0)
    if subject.function.is_complex:
        return _exactly(real), _exactly(imag)
    if _exactly(imag) != 0:
        raise ValueError("not real")
    return (_exactly(real),)


def _exactly(number: Any) -> Held:
    if isinstance(number, str):
        number = parse_real(number)
    if isinstance(number, Decimal | Fraction | float):
        return hold(number)
    if isinstance(number, numbers.Integral):
        return Fraction(int(number))
    if hasattr(number, "_mpf_"):
        sign, mantissa, exponent, _ = number._mpf_
        if mantissa and abs(exponent) < 100_000:
            return (-1 if sign else 1) * int(mantissa) * Fraction(2) ** int(exponent)
    elif hasattr(number, "as_integer_ratio") and math.isfinite(number):
        return Fraction(*map(int, number.as_integer_ratio()))
    return hold(float(number))
