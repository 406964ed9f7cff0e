"""A check as an assertion, for the user's own tests."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from tabgen._common.errors import InputError, quoted
from tabgen._common.files import PathLike, to_path
from tabgen.crosscheck.calling import strategy
from tabgen.crosscheck.calling.hosts import ThisProcess
from tabgen.crosscheck.check import run_check
from tabgen.crosscheck.options import Options, Signature, parse_limits, parse_range, parse_regions
from tabgen.crosscheck.references.declaration import Reference, from_object
from tabgen.crosscheck.report.text import render
from tabgen.crosscheck.sources import needing_no_start
from tabgen.engine.arguments import check_unit
from tabgen.engine.functions import find_function
from tabgen.engine.number_formats import choose_format
from tabgen.vectors.complex_plane import checkable_complex


def assert_accurate(
    implementation: Callable[[Any], Any],
    function: str | Reference,
    *,
    max_ulp: float | None = None,
    arguments: Iterable[Any] | None = None,
    unit: str = "radians",
    precision: str | None = None,
    digits: int | None = None,
    norm_only: bool = False,
    max_abs: float | None = None,
    max_rel: float | None = None,
    within: tuple[Any, Any] | None = None,
    skip_regions: str | Iterable[str] = (),
    special: bool = False,
    samples: int | None = None,
    seed: int | None = None,
    scalar: bool = False,
    max_weighted_ulp: float | None = None,
    thorough: bool = False,
    exhaustive: bool = False,
    complex: bool = False,
    baseline: PathLike | None = None,
    save_baseline: PathLike | None = None,
) -> dict[str, Any]:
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
            an exception, a masked result, or an array of the wrong shape.
        InputError: For a malformed option or a faulty reference, or if there is nothing to judge.
        FileError: If a baseline cannot be read or written, or is of another function or format.

    >>> from scipy.special import sici
    >>> from tabgen.testing import assert_accurate
    >>> assert_accurate(sici, "Ci", max_weighted_ulp=200)["passed"]
    True
    """
    __tracebackhide__ = True
    form = choose_format(precision, digits)
    if not callable(implementation):
        raise InputError(f"{quoted(implementation)} is not callable")
    options = Options(
        limits=parse_limits(max_ulp, max_abs, max_rel, max_weighted_ulp),
        norm_only=norm_only,
        baseline=None if baseline is None else to_path(baseline),
        save_baseline=None if save_baseline is None else to_path(save_baseline),
        within=parse_range(within),
        skipped=parse_regions(skip_regions),
        arguments=arguments,
        samples=samples,
        seed=seed,
        thorough=thorough,
        exhaustive=exhaustive,
        special=special,
        scalar=scalar,
    )

    if not isinstance(function, Reference):
        declared = find_function(function)
        if complex:
            declared = checkable_complex(declared, check_unit(unit), form)
    elif check_unit(unit) == "radians":
        declared = from_object(function, form, complex, options.within)
    else:
        raise InputError("the unit applies only to tabgen's own functions")

    signature = Signature(declared, check_unit(unit), form)
    call = partial(strategy.call, ThisProcess(implementation, declared))
    report = run_check(signature, needing_no_start(call), options)
    if report["passed"] is False:
        raise AssertionError(render(report))
    return dict(report)
