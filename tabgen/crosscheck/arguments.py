"""The arguments at which a callable is judged."""

import math
import numbers
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Complexes, as_complex_array
from tabgen._errors import InputError, quoted
from tabgen._floating_point import in_default_modes
from tabgen.crosscheck.regions import Selection, find_regions
from tabgen.crosscheck.rows import (
    DECIMAL,
    OUTSIDE_DOMAIN,
    REGIONS,
    SPECIAL,
    Codes,
    Flags,
    Signature,
    as_doubles,
    places_among,
)
from tabgen.crosscheck.user_numbers import typed_number
from tabgen.engine.arguments import is_complex
from tabgen.engine.number_formats import FLOAT64, Format
from tabgen.reader.sheet import MAX_INPUT_ROWS
from tabgen.tabulation.catalogue.vector_sets import Vectors
from tabgen.tabulation.vectors.complex_plane import complex_vectors, joined

# From this ratio of its ends, a range is sampled evenly in the logarithm.
_LOGARITHMIC_RATIO = 1000
_CHOSEN_REGIONS = ("switch", "zero", "pole", DECIMAL, SPECIAL)
# No double holds these. Code that takes its argument through one is off from the 17th digit on.
_DECIMALS = [
    *(Fraction(tenths, 10) for tenths in range(1, 100, 2) if tenths % 5),
    *(Fraction(12345, 10**power) for power in (1, 2, 3, 4, 5, 6, 8, 12, 20, 40)),
]


class Request(NamedTuple):
    """The user's options that say at which arguments to call the code, and how."""

    arguments: Iterable[object] | None = None
    samples: int | None = None
    seed: int | None = None
    special: bool = False
    scalar: bool = False
    thorough: bool = False
    # A baseline's arguments and their regions, which take the place of the plain test vectors.
    of_baseline: tuple[NDArray[Any], Codes] | None = None

    @property
    def is_at_vectors(self) -> bool:
        return self.samples is None and self.arguments is None


@in_default_modes
def choose_arguments(
    signature: Signature, request: Request, selection: Selection
) -> tuple[NDArray[Any], Codes]:
    """Give the arguments as `Results` holds them, and their regions."""
    if request.samples is None and request.seed is not None:
        raise InputError("a seed applies only to random samples")
    if request.samples is not None and request.arguments is not None:
        raise InputError("give either arguments or samples, not both")
    if signature.function.takes_complex and -math.inf < selection.low < 0:
        raise InputError("the range of complex arguments is one of |z|, and cannot begin below 0")
    if request.special and SPECIAL in selection.skipped:
        raise InputError("the special arguments cannot be both asked for and skipped")

    if request.special and signature.function.takes_complex:
        raise InputError("the special arguments are real; the region cut has both complex zeros")

    if request.thorough and not request.is_at_vectors:
        raise InputError("a thorough check has its own arguments, and takes no samples or others")

    groups = [_of_baseline(signature, *request.of_baseline)] if request.of_baseline else []
    if not request.is_at_vectors:
        is_drawn = request.arguments is None
        x = (
            _drawn(signature, request, selection)
            if is_drawn
            else _given(signature, request.arguments)
        )
        groups.append((x, find_regions(signature, x)))
    elif request.thorough or not request.of_baseline:
        groups.append(_vectors(signature, request.thorough))
    if request.special:
        groups.append(_special(signature))

    x, regions = groups[0]
    for more, their_regions in groups[1:]:
        is_new = places_among(more, x) < 0 if request.of_baseline else slice(None)
        x, regions = np.append(x, more[is_new]), np.append(regions, their_regions[is_new])
    return x, regions


def _of_baseline(
    signature: Signature, x: NDArray[Any], stored: Codes
) -> tuple[NDArray[Any], Codes]:
    """Give a baseline's arguments with their regions.

    A region such as `zero` says why an argument was chosen, and is kept. One such as `bulk` follows
    from the argument's size, and is found afresh.
    """
    is_kept = np.isin(stored, [REGIONS.index(name) for name in _CHOSEN_REGIONS])
    return x, np.where(is_kept, stored, find_regions(signature, x))


def _special(signature: Signature) -> tuple[NDArray[Any], Codes]:
    x = signature.format.as_array([math.inf, -math.inf, math.nan])
    x = x[find_regions(signature, x) != OUTSIDE_DOMAIN]
    if signature.function.parity == -1 and not signature.format.is_decimal:
        x = np.append(x, -0.0)
    if signature.function.is_logarithmic:
        x = np.append(x, signature.format.as_array([0.0]))
    return x, np.full(len(x), REGIONS.index(SPECIAL), np.uint8)


def is_special_zero(signature: Signature, x: NDArray[Any]) -> Flags:
    """Flag the zeros that `special` adds: −0 for an odd function, and a logarithmic pole."""
    function, doubles = signature.function, as_doubles(x)
    has_sign = np.signbit(doubles) & (function.parity == -1) & (not signature.format.is_decimal)
    return np.asarray((x == 0) & (has_sign | function.is_logarithmic), bool)


def as_complex(form: Format, z: Complexes) -> Complexes:
    """Round each part to the format, unless it is too large for that."""
    return joined(*(form.as_array(part, keep_finite=True) for part in (z.real, z.imag)))


def _given(signature: Signature, arguments: Any) -> NDArray[Any]:
    convert = float if signature.format.fits_a_double else typed_number
    if signature.function.takes_complex:
        return as_complex(signature.format, as_complex_array(list(arguments)).ravel())
    if isinstance(arguments, Iterable) and not isinstance(arguments, np.ndarray):
        arguments = list(arguments)
    if np.iscomplexobj(arguments) or (
        isinstance(arguments, list) and any(map(is_complex, arguments))
    ):
        raise InputError("the arguments must be real numbers; for complex ones give complex=True")
    if convert is float and isinstance(arguments, np.ndarray) and arguments.dtype == float:
        return signature.format.as_array(np.array(arguments).ravel(), keep_finite=True)
    try:
        return signature.format.as_array([convert(x) for x in arguments], keep_finite=True)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"arguments must be a list of real numbers: {error}") from None


def _vectors(signature: Signature, is_thorough: bool) -> tuple[NDArray[Any], Codes]:
    function, unit, form = signature
    if function.takes_complex:
        z = complex_vectors(function, form, is_thorough)
        return z, find_regions(signature, z, is_thorough)

    labels = Vectors(function, form, None, unit, is_thorough).of_a_check()
    if form.is_decimal:
        labels = labels | dict.fromkeys(_DECIMALS, DECIMAL)

    points = form.as_array(list(labels))
    regions = find_regions(signature, points)
    for row, label in enumerate(labels.values()):
        if label and regions[row] != OUTSIDE_DOMAIN:
            regions[row] = REGIONS.index(label)
    return points, regions


def _drawn(signature: Signature, request: Request, selection: Selection) -> NDArray[Any]:
    count, seed = request.samples, request.seed or 0
    if not isinstance(count, numbers.Integral) or not 1 <= count <= MAX_INPUT_ROWS:
        raise InputError(f"samples must be from 1 to {MAX_INPUT_ROWS:,}, not {quoted(count)}")
    if not isinstance(seed, numbers.Integral) or seed < 0:
        raise InputError(f"the seed must be an integer from 0 up, not {quoted(seed)}")
    form = signature.format
    largest = min(form.largest, FLOAT64.largest)
    if not -largest <= selection.low <= selection.high <= largest:
        raise InputError("random samples need a range with two finite ends, such as 0:60")

    low, high = float(selection.low), float(selection.high)
    draws = np.random.default_rng(seed)
    shares = draws.random(count)
    near, far = sorted((abs(low), abs(high)))
    if (low > 0 or high < 0) and far >= _LOGARITHMIC_RATIO * near:
        x = math.copysign(1, low) * np.exp(math.log(near) * (1 - shares) + math.log(far) * shares)
    else:
        x = low * (1 - shares) + high * shares
    x = np.sort(x.clip(low, high))
    if signature.function.takes_complex:
        return as_complex(form, x * np.exp(1j * draws.uniform(-math.pi, math.pi, count)))
    # As short decimals, they are arguments that no double holds.
    return form.as_array(x if form.fits_a_double else list(map(Fraction, map(repr, x.tolist()))))
