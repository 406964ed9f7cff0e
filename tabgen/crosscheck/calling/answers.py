"""Call a function, and reduce what it returns to plain numbers.

This runs beside the user's code, in whatever floating-point modes that has set, so it does no
arithmetic on a result. Its answers hold no object of the user's, and are safe to unpickle.
"""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import quoted
from tabgen.crosscheck.calling.user_code import UserFunction, describe
from tabgen.crosscheck.user_numbers import exact_number
from tabgen.engine.arguments import is_complex
from tabgen.engine.functions import Function, pair_of
from tabgen.reader.numerals import two_parts

Part = float | np.floating[Any] | Fraction


class Raised(NamedTuple):
    cause: str


class Masked(NamedTuple):
    pass


class Numbers(NamedTuple):
    parts: tuple[Part, ...]
    # It was taken from a pair such as (Si, Ci).
    is_of_pair: bool = False


# To one argument.
Answer = Numbers | Raised | Masked


class Lost(NamedTuple):
    """A call that never came back, or a run of a program that gave no result."""

    cause: str
    is_hang: bool = False


class Floats(NamedTuple):
    # [part, row]
    parts: NDArray[Any]
    is_of_pair: bool


class WrongShape(NamedTuple):
    shape: tuple[int, ...]


class TakesNoArrays(NamedTuple):
    how: str


# To an array.
ArrayAnswer = Floats | list[Answer] | WrongShape | TakesNoArrays


def answer_one(user_function: UserFunction, declared: Function, x: object) -> Answer:
    try:
        result = user_function(x)
    except (Exception, SystemExit) as error:
        return Raised(describe(error))
    return _as_answer(declared, result)


def answer_array(user_function: UserFunction, declared: Function, x: NDArray[Any]) -> ArrayAnswer:
    try:
        returned = user_function(x.copy())
        results = np.ma.asarray(returned) if _has_mask(returned) else np.asarray(returned)
    except (Exception, SystemExit) as error:
        return TakesNoArrays(f"rejects an array ({describe(error)})")

    may_be_pair = declared.is_complex or bool(pair_of(declared))
    # Axes of length 1 carry nothing, so a column of results is as good as a row.
    shape = tuple(length for length in results.shape if length != 1)
    if len(x) > 1 and (shape == () or (may_be_pair and shape == (2,) and len(x) > 2)):
        return TakesNoArrays("answers an array with a single number")
    if may_be_pair and shape == (len(x), 2) and not isinstance(returned, tuple):
        results, shape = results.reshape(shape).T, shape[::-1]

    is_pair = may_be_pair and results.size == 2 * len(x) and shape[0] == 2
    if not is_pair and (results.size != len(x) or len(shape) > 1):
        return WrongShape(shape[1:] if may_be_pair and shape[:-1] == (2,) else shape)
    results = results.reshape(2, -1) if is_pair else results.ravel()
    if is_pair and declared.is_complex and not _is_pair_of_functions(declared, results[:, 0]):
        if _are_floats(results, "efdg"):
            return Floats(results, is_of_pair=False)
        return [_as_answer(declared, list(pair)) for pair in zip(*results, strict=True)]
    if is_pair:
        results = results[pair_of(declared).index(declared)]

    if _are_floats(results, "efdgFDG" if declared.is_complex else "efdg"):
        parts = [results.real, results.imag] if declared.is_complex else [results]
        return Floats(np.array(parts), is_pair)
    return [_as_answer(declared, result, is_pair) for result in results]


def _is_pair_of_functions(declared: Function, pair: Any) -> bool:
    """Say whether two numbers are values of two functions, as from `sici`, and not re and im."""
    return bool(pair_of(declared)) and (not declared.is_complex or any(map(is_complex, pair)))


def _has_mask(returned: object) -> bool:
    items = returned if isinstance(returned, tuple | list) else [returned]
    return any(isinstance(item, np.ma.MaskedArray) and np.ma.is_masked(item) for item in items)


def _are_floats(results: NDArray[Any], kinds: str) -> bool:
    return results.dtype.char in kinds and not _has_mask(results)


def _as_answer(declared: Function, result: Any, is_of_pair: bool = False) -> Answer:
    try:
        return _parts_of(declared, result, is_of_pair)
    except Exception:  # The conversions run the user's code, in its own classes' methods.
        kind = "complex" if declared.is_complex else "real"
        return Raised(f"returned {quoted(result)}, which is not one {kind} number")


def _parts_of(declared: Function, result: Any, is_of_pair: bool) -> Numbers | Masked:
    if type(result) is float and not declared.is_complex:
        return Numbers((result,), is_of_pair)
    if isinstance(result, np.ndarray):
        result = list(result.ravel())
    if (
        isinstance(result, tuple | list)
        and len(result) == 2
        and _is_pair_of_functions(declared, result)
    ):
        return _parts_of(declared, result[pair_of(declared).index(declared)], is_of_pair=True)
    if isinstance(result, list) and len(result) == 1 and result[0] is not np.ma.masked:
        return _parts_of(declared, result[0], is_of_pair)
    if _has_mask(result):
        return Masked()

    if isinstance(result, str):
        real, imag = two_parts(result) or (result, 0)
    elif isinstance(result, tuple | list) and declared.is_complex:
        real, imag = result
    else:
        real, imag = getattr(result, "real", result), getattr(result, "imag", 0)

    if declared.is_complex:
        return Numbers((_part(real), _part(imag)), is_of_pair)
    if _part(imag) != 0:
        raise ValueError("not real")
    return Numbers((_part(real),), is_of_pair)


def _part(number: Any) -> Part:
    """Convert a number exactly. A binary one stays as it is, and a zero keeps its sign."""
    if isinstance(number, float):
        return float(number)
    if isinstance(number, np.floating):
        return number
    exact = exact_number(number)
    if exact != 0:
        return exact
    return -0.0 if str(number).lstrip().startswith("-") else 0.0
