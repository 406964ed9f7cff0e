"""Arguments in the types that a function expects, and its answers as the format's numbers."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.floating_point import in_default_modes
from tabgen.crosscheck.calling.answers import Floats, Numbers, Part
from tabgen.crosscheck.options import Signature
from tabgen.engine.notation import Numeral
from tabgen.engine.number_formats import Format, Held
from tabgen.tabulation.exact_text import decimal_places, exact_text
from tabgen.vectors.arrays import Flags


@in_default_modes
def as_typed_array(form: Format, x: NDArray[Any]) -> NDArray[Any] | None:
    """Convert the arguments to the format's NumPy type; None if NumPy has none."""
    if (kind := form.numpy_type) is None:
        return None
    if x.dtype == complex:
        return x.astype(np.result_type(kind, np.complex64))
    return x.astype(kind) if form.fits_a_double else np.array(list(map(_as_long_double, x)))


def _as_long_double(x: Held) -> np.longdouble:
    if isinstance(x, float) or not x:
        return np.longdouble(float(x))
    # The significand goes as text, which NumPy reads without a double between.
    zeros = (x.numerator & -x.numerator).bit_length() - 1
    exponent = zeros - (x.denominator.bit_length() - 1)
    return np.longdouble(np.ldexp(np.longdouble(str(x.numerator >> zeros)), exponent))


def as_scalars(array: NDArray[Any], are_wrapped: bool) -> list[Any]:
    """Give the arguments one by one: doubles as Python's floats, or each in an array of its own."""
    if are_wrapped:
        return list(array.reshape(-1, 1))
    return list(array.tolist() if array.dtype.char in "dD" else array)


@in_default_modes
def as_exact_scalars(x: NDArray[Any]) -> list[Decimal | Fraction]:
    return list(map(_as_decimal, x))


def _as_decimal(x: Held) -> Decimal | Fraction:
    """Convert a number to a Decimal exactly, or leave it a Fraction if it has no decimal form."""
    if isinstance(x, float):
        return Decimal.from_float(x)
    if x.denominator.bit_count() == 1:
        places = x.denominator.bit_length() - 1
        sign, figures, _ = Decimal(x.numerator * 5**places).as_tuple()
        return Decimal((sign, figures, -places))
    return x if decimal_places(x.denominator) is None else Decimal(exact_text(x))


@in_default_modes
def gather(
    signature: Signature,
    count: int,
    floats: Sequence[tuple[range, Floats]],
    answers: Mapping[int, object],
) -> tuple[NDArray[Any], Flags, bool]:
    """Give the results as [part, row], the rows that were called, and whether any was a pair."""
    form = signature.format
    got = np.full(
        (len(signature.function.parts), count), np.nan, float if form.fits_a_double else object
    )
    is_called = np.zeros(count, bool)

    for rows, (parts, _) in floats:
        is_called[rows.start : rows.stop] = True
        if form.fits_a_double and parts.dtype.char != "g":
            got[:, rows.start : rows.stop] = form.as_array(parts)
        else:
            got[:, rows.start : rows.stop] = [form.as_array(_numerals(part)) for part in parts]

    is_called[list(answers)] = True
    numbers = {row: answer for row, answer in answers.items() if isinstance(answer, Numbers)}
    for index, part in enumerate(got):
        part[list(numbers)] = form.as_array(
            _numerals([each.parts[index] for each in numbers.values()])
        )

    of_pairs = [each.is_of_pair for _, each in floats] + [x.is_of_pair for x in numbers.values()]
    return got, is_called, any(of_pairs)


def _numerals(parts: Sequence[Part]) -> list[Numeral]:
    return list(map(_numeral, parts))


def _numeral(part: Part) -> Numeral:
    if isinstance(part, np.longdouble) and np.isfinite(part) and part:
        return Fraction(*map(int, part.as_integer_ratio()))
    return part if isinstance(part, Fraction) else float(part)
