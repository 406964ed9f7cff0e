"""Hold a function to the reference, inside your own tests (docs/reference/check.md)."""

from collections.abc import Callable as _Callable
from collections.abc import Iterable as _Iterable
from contextlib import nullcontext as _nullcontext
from functools import partial as _partial
from typing import Any as _Any

from tabgen import _errors
from tabgen._files import PathLike as _PathLike
from tabgen._files import to_path as _to_path
from tabgen.crosscheck import arguments as _arguments
from tabgen.crosscheck import check as _checking
from tabgen.crosscheck import limits as _limits
from tabgen.crosscheck import regions as _selection
from tabgen.crosscheck.calling import strategy as _strategy
from tabgen.crosscheck.calling.hosts import ThisProcess as _ThisProcess
from tabgen.crosscheck.references import declaration as _declaration
from tabgen.crosscheck.references.declaration import Reference
from tabgen.crosscheck.report import text as _rendering
from tabgen.crosscheck.rows import Signature as _Signature
from tabgen.crosscheck.verdict import Standard as _Standard
from tabgen.engine import number_formats as _formats
from tabgen.engine.arguments import check_unit as _check_unit
from tabgen.engine.external import Ends as _Ends
from tabgen.engine.functions import find_function as _find_function
from tabgen.tabulation.vectors.complex_plane import complex_subject as _complex_subject

__all__ = ["Reference", "assert_accurate"]


def assert_accurate(
    implementation: _Callable[[_Any], _Any],
    function: str | Reference,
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
    baseline: _PathLike | None = None,
    save_baseline: _PathLike | None = None,
) -> dict[str, _Any]:
    """Fail, with the report of `tabgen check`, unless every result meets one of the limits.

    Args:
        implementation: A function of one argument, scalar or vectorised. For Si and Ci it may
            return the pair (Si, Ci).
        function: The name of what it computes, such as "Si", or a `Reference` of your own.
        max_ulp, max_abs, max_rel: Limits on the error in ULP, absolute and relative. At least one
            of these, `max_weighted_ulp`, `baseline` and `save_baseline` is required.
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
        baseline: A file that `save_baseline` wrote. The function is called at its arguments, and
            no row may be worse than the rows around it were.
        save_baseline: A .csv or .parquet file, to which the rows and their errors are written.

    Returns:
        The report, as `tabgen check --json` prints it.

    Raises:
        AssertionError: For a result beyond the limits or worse than the baseline, a mismatch,
            an exception, a masked result,
            or an array of the wrong shape.
        InputError: For a malformed option or a faulty reference, or if there is nothing to judge.
        FileError: If a baseline cannot be read or written, or is of another function or format.

    >>> from scipy.special import sici
    >>> from tabgen.testing import assert_accurate
    >>> assert_accurate(sici, "Ci", max_weighted_ulp=100, thorough=True)["passed"]
    True
    """
    __tracebackhide__ = True
    limits = _limits.make_limits(max_ulp, max_abs, max_rel, max_weighted_ulp)
    if not limits.are_given and baseline is None and save_baseline is None:
        raise _errors.InputError(
            "give at least one of max_ulp, max_weighted_ulp, max_abs and max_rel, or a baseline"
        )

    form = _formats.choose_format(precision, digits)
    if not callable(implementation):
        raise _errors.InputError(f"{_errors.quoted(implementation)} is not callable")
    selection = _selection.make_selection(within, skip_regions)
    if not isinstance(function, Reference):
        signature = _Signature(_find_function(function), _check_unit(unit), form)
        if complex:
            signature = signature._replace(function=_complex_subject(*signature))
    elif _check_unit(unit) == "radians":
        is_at_vectors = arguments is None and samples is None and not exhaustive
        window = _Ends(selection.low, selection.high) if is_at_vectors else None
        declared = _declaration.from_object(function, _declaration.Purpose(form, complex, window))
        signature = _Signature(declared, "radians", form)
    else:
        raise _errors.InputError("the unit applies only to tabgen's own functions")
    request = _arguments.Request(arguments, samples, seed, special, scalar, thorough)

    standard = _Standard(limits, norm_only, _checking.read_baseline(baseline, form))
    save_to = None if save_baseline is None else _to_path(save_baseline)
    check = _checking.Check(
        signature, request, selection, standard, exhaustive, save_to, as_json=True
    )
    call = _partial(_strategy.call, _ThisProcess(implementation, signature.function))
    summary = _checking.run_check(check, lambda: _nullcontext(call))
    if summary["passed"] is False:
        raise AssertionError(_rendering.render(summary))
    return dict(summary)
