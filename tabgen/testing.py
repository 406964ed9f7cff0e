"""Hold a function to the reference, inside your own tests (docs/reference/check.md)."""

from collections.abc import Callable as _Callable
from collections.abc import Iterable as _Iterable
from contextlib import nullcontext as _nullcontext
from functools import partial as _partial
from typing import Any as _Any

from tabgen._common import errors as _errors
from tabgen._common.files import PathLike as _PathLike
from tabgen._common.files import to_path as _to_path
from tabgen.crosscheck import options as _options
from tabgen.crosscheck.calling import strategy as _strategy
from tabgen.crosscheck.calling.hosts import ThisProcess as _ThisProcess
from tabgen.crosscheck.check import run_check as _run_check
from tabgen.crosscheck.references import declaration as _declaration
from tabgen.crosscheck.references.declaration import Reference
from tabgen.crosscheck.report.text import render as _render
from tabgen.engine import number_formats as _formats
from tabgen.engine.arguments import check_unit as _check_unit
from tabgen.engine.functions import find_function as _find_function
from tabgen.vectors.complex_plane import checkable_complex as _checkable_complex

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
        max_ulp, max_abs, max_rel: Limits on the error in ULP, absolute and relative. Without a
            limit or a baseline, the limit is 16 weighted ULP.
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
        special: Call it at ±∞, NaN and ±0 whatever the range, and require the sign of a zero.
        samples, seed: Call it at this many random arguments `within`, from this seed.
        scalar: Call it with single numbers only, and never with an array.
        max_weighted_ulp: A limit in ULP of the function's size nearby, which forgives a zero.
        thorough: Add some 200,000 arguments to the test vectors, over every binade.
        exhaustive: Call it at every number `within`, of a precision of up to 32 bits.
        complex: Call it at complex arguments, in float64 or float32. `within` is then of |z|.
        baseline: A file that `save_baseline` wrote. The function is called at its arguments, and
            a row may be 2 ULP off, or twice as far as it was then.
        save_baseline: A .csv or .parquet file, to which the rows and their errors are written.
            Without a limit or a baseline the rows are only recorded, and `passed` is None.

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
    >>> assert_accurate(sici, "Ci", max_weighted_ulp=200)["passed"]
    True
    """
    __tracebackhide__ = True
    form = _formats.choose_format(precision, digits)
    if not callable(implementation):
        raise _errors.InputError(f"{_errors.quoted(implementation)} is not callable")
    options = _options.Options(
        limits=_options.parse_limits(max_ulp, max_abs, max_rel, max_weighted_ulp),
        norm_only=norm_only,
        baseline=None if baseline is None else _to_path(baseline),
        save_baseline=None if save_baseline is None else _to_path(save_baseline),
        within=_options.parse_range(within),
        skipped=_options.parse_regions(skip_regions),
        arguments=arguments,
        samples=samples,
        seed=seed,
        thorough=thorough,
        exhaustive=exhaustive,
        special=special,
        scalar=scalar,
    )

    if not isinstance(function, Reference):
        declared = _find_function(function)
        if complex:
            declared = _checkable_complex(declared, _check_unit(unit), form)
    elif _check_unit(unit) == "radians":
        declared = _declaration.from_object(function, form, complex, options.within)
    else:
        raise _errors.InputError("the unit applies only to tabgen's own functions")

    signature = _options.Signature(declared, _check_unit(unit), form)
    call = _partial(_strategy.call, _ThisProcess(implementation, declared))
    summary = _run_check(signature, lambda: _nullcontext(call), options)
    if summary["passed"] is False:
        raise AssertionError(_render(summary))
    return dict(summary)
