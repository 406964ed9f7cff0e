"""Hold a function to the reference, inside your own tests (docs/reference/check.md)."""

from collections.abc import Callable as _Callable
from collections.abc import Iterable as _Iterable
from contextlib import nullcontext as _nullcontext
from functools import partial as _partial
from typing import Any as _Any

from tabgen import _errors
from tabgen._progress import SILENT as _SILENT
from tabgen.crosscheck import arguments as _arguments
from tabgen.crosscheck import limits as _limits
from tabgen.crosscheck import pipeline as _pipeline
from tabgen.crosscheck import rendering as _rendering
from tabgen.crosscheck import results as _results
from tabgen.crosscheck import selection as _selection
from tabgen.crosscheck.calling import strategy as _strategy
from tabgen.crosscheck.calling.hosts import ThisProcess as _ThisProcess
from tabgen.crosscheck.exhaustive import check_all as _check_all
from tabgen.crosscheck.passing import Standard as _Standard
from tabgen.crosscheck.subject import Subject as _Subject
from tabgen.engine import number_formats as _formats
from tabgen.engine.arguments import check_unit as _check_unit
from tabgen.engine.functions import find_function as _find_function
from tabgen.tabulation.vectors.complex_plane import complex_subject as _complex_subject

__all__ = ["assert_accurate"]


def assert_accurate(
    implementation: _Callable[[_Any], _Any],
    function: str,
    *,
    max_ulp: float | None = None,
    arguments: _Iterable[_Any] | None = None,
    unit: str = "radians",
    precision: str | None = None,
    digits: int | None = None,
    norm_only: bool = False,
    max_abs: float | None = None,
    max_rel: float | None = None,
    within: tuple[_Any, _Any] | None = None,
    skip_regions: str | _Iterable[str] = (),
    special: bool = False,
    samples: int | None = None,
    seed: int | None = None,
    scalar: bool = False,
    max_weighted_ulp: float | None = None,
    thorough: bool = False,
    exhaustive: bool = False,
    complex: bool = False,
) -> dict[str, _Any]:
    """Fail, with the report of `tabgen check`, unless every result meets one of the limits.

    Args:
        implementation: A function of one argument, scalar or vectorised. For Si and Ci it may
            return the pair (Si, Ci).
        function: The name of what it computes, such as "Si".
        max_ulp, max_abs, max_rel: Limits on the error in ULP, absolute and relative. At least one
            of these and `max_weighted_ulp` is required.
        arguments: Where to call it; at the test vectors by default. With `digits`, a str, Decimal
            or Fraction stays exact.
        unit: Of the arguments: "radians" or "l_over_lambda".
        precision: "float64", the default, "float32", "float16", "bfloat16", "float80" or
            "float128". Arguments are of NumPy's shortest type that holds them, or else Decimals.
        digits: Judge multiprecision results to this many digits. Arguments are then Decimals, or
            Fractions if they have no decimal form.
        norm_only: Apply the limits to a complex result's norm, and not to each part.
        within: Judge only arguments from a to b, both included; either may be None.
        skip_regions: Regions to leave out, such as "subnormal".
        special: Add ±∞ where the function has a limit, NaN, and the sign of Si(−0).
        samples, seed: Call it at this many random arguments `within`, from this seed.
        scalar: Call it with single numbers only, and never with an array.
        max_weighted_ulp: A limit in ULP of the function's size nearby, which forgives a zero.
        thorough: Add to the test vectors every zero and pole up to l/λ = 11, in this unit and
            format, and an argument in every binade of either sign.
        exhaustive: Call it at every number `within`, of a precision of up to 32 bits.
        complex: Call it at complex arguments, in float64 or float32. `within` is then of |z|.

    Returns:
        The report, as `tabgen check --json` prints it.

    Raises:
        AssertionError: For a result beyond the limits, a mismatch, an exception, a masked result,
            or an array of the wrong shape.
        InputError: For a malformed option, or if there is nothing to judge.

    >>> from scipy.special import sici
    >>> from tabgen.testing import assert_accurate
    >>> assert_accurate(sici, "Ci", max_weighted_ulp=100, thorough=True)["passed"]
    True
    """
    __tracebackhide__ = True
    limits = _limits.make_limits(max_ulp, max_abs, max_rel, max_weighted_ulp)
    if not limits.are_given:
        raise _errors.InputError(
            "give at least one of max_ulp, max_weighted_ulp, max_abs and max_rel"
        )

    form = _formats.choose_format(precision, digits)
    subject = _Subject(_find_function(function), _check_unit(unit), form)
    if complex:
        subject = subject._replace(function=_complex_subject(*subject))
    if not callable(implementation):
        raise _errors.InputError(f"{_errors.quoted(implementation)} is not callable")
    selection = _selection.make_selection(within, skip_regions)
    request = _arguments.Request(arguments, samples, seed, special, scalar, thorough)

    host = _ThisProcess(implementation, subject.function)
    call, standard = _partial(_strategy.call, host), _Standard(limits, norm_only)
    if exhaustive:
        summary = _check_all(lambda: _nullcontext(call), subject, request, selection, standard)
    else:
        results = _results.from_calls(call, subject, request, selection, _SILENT)
        summary = _pipeline.check(results, standard).as_json()
    if not summary["passed"]:
        raise AssertionError(_rendering.render(summary))
    return dict(summary)
