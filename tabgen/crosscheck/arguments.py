"""The arguments at which code is called."""

import math
import numbers
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import as_complex_array
from tabgen._common.errors import InputError, quoted
from tabgen._common.floating_point import in_default_modes
from tabgen.crosscheck.baseline import Baseline
from tabgen.crosscheck.options import Options, Signature
from tabgen.crosscheck.regions import find_regions, marking_the_domain, vectors_for
from tabgen.crosscheck.rows import DECIMAL, REGIONS, is_finite
from tabgen.crosscheck.selection import is_within
from tabgen.crosscheck.user_numbers import typed_number
from tabgen.engine.arguments import is_complex
from tabgen.engine.functions import Ends
from tabgen.engine.number_formats import FLOAT64
from tabgen.engine.true_values import is_in_domain
from tabgen.reader.options import MAX_INPUT_ROWS
from tabgen.vectors.arrays import Flags, as_complex, as_doubles, places_among
from tabgen.vectors.regions import Codes
from tabgen.vectors.sets import Arguments

# From this ratio of its ends, a range is sampled evenly in the logarithm.
_LOGARITHMIC_RATIO = 1000
# No double holds these. Code that takes its argument through one is off from the 17th digit on.
_DECIMALS = [
    *(Fraction(tenths, 10) for tenths in range(1, 100, 2) if tenths % 5),
    *(Fraction(12345, 10**power) for power in (1, 2, 3, 4, 5, 6, 8, 12, 20, 40, 330, 400)),
]


@in_default_modes
def choose_arguments(
    signature: Signature, options: Options, baseline: Baseline | None = None
) -> tuple[NDArray[Any], Codes]:
    """Give the arguments at which to call the code, and their regions."""
    if options.arguments is not None:
        x = _given(signature, options.arguments)
        known = [vectors_of(signature, options)] if options.exhaustive else []
        regions = find_regions(signature, x, *known)
    elif options.samples is not None:
        x = _drawn(signature, options)
        regions = find_regions(signature, x)
    elif baseline is None or options.thorough or options.has_range:
        x, regions = _vectors(signature, options)
        x, regions = with_more(signature, x, regions, special_arguments(signature))
        if baseline is not None and not options.thorough:
            is_added = _is_beyond(x, baseline) & is_within(options.within, signature.format, x)
            x, regions = x[is_added], regions[is_added]
    else:
        x, regions = baseline.x[:0], baseline.regions[:0]

    if baseline is not None:
        is_new = places_among(x, baseline.x) < 0
        regions = np.append(
            marking_the_domain(signature, baseline.x, baseline.regions), regions[is_new]
        )
        x = np.append(baseline.x, x[is_new])
    if options.special:
        x, regions = with_more(signature, x, regions, special_arguments(signature))
    return x, regions


def with_more(
    signature: Signature, x: NDArray[Any], regions: Codes, more: NDArray[Any]
) -> tuple[NDArray[Any], Codes]:
    """Add those of a few more arguments that are not there yet."""
    places = places_among(x, more)
    new = np.delete(more, places[places >= 0])
    return np.append(x, new), np.append(regions, find_regions(signature, new))


def special_arguments(signature: Signature) -> NDArray[Any]:
    """Give those of ±∞, NaN and ±0 that are in the domain. A decimal format has only one 0."""
    function, _, form = signature
    if function.takes_complex:
        return np.empty(0, complex)
    x = form.as_array([math.inf, -math.inf, math.nan, 0.0, *([] if form.is_decimal else [-0.0])])
    return np.asarray(x[is_in_domain(function, x) | (x != x)])


def _is_beyond(x: NDArray[Any], baseline: Baseline) -> Flags:
    """Flag the arguments that are less or greater than all the baseline's finite ones."""
    sizes, theirs = as_doubles(x), as_doubles(baseline.x[is_finite(baseline.x)])
    return np.asarray(
        (sizes < theirs.min(initial=math.inf)) | (sizes > theirs.max(initial=-math.inf))
    )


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


def vectors_of(signature: Signature, options: Options) -> Arguments:
    """Give the test vectors at which code is called."""
    # A reference is searched within the range alone, as it may be slow.
    window = options.within if signature.function.reference else Ends()
    return vectors_for(signature, options.thorough)._replace(window=window).of_a_check()


def _vectors(signature: Signature, options: Options) -> tuple[NDArray[Any], Codes]:
    (x, regions), form = vectors_of(signature, options), signature.format
    if form.is_decimal:
        x = form.as_array([*x.tolist(), *_DECIMALS])
        regions = np.append(regions, np.full(len(_DECIMALS), REGIONS.index(DECIMAL), np.uint8))
    return x, marking_the_domain(signature, x, regions)


def _drawn(signature: Signature, options: Options) -> NDArray[Any]:
    count, seed = options.samples, options.seed or 0
    if not isinstance(count, numbers.Integral) or not 1 <= count <= MAX_INPUT_ROWS:
        raise InputError(f"samples must be from 1 to {MAX_INPUT_ROWS:,}, not {quoted(count)}")
    if not isinstance(seed, numbers.Integral) or seed < 0:
        raise InputError(f"the seed must be an integer from 0 up, not {quoted(seed)}")
    form = signature.format
    largest = min(form.largest, FLOAT64.largest)
    if not -largest <= options.within.low <= options.within.high <= largest:
        raise InputError("random samples need a range with two finite ends, such as 0:60")

    low, high = map(float, options.within)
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
