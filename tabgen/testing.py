"""Hold a function to the reference, inside your own tests (docs/crosscheck.md)."""

from collections.abc import Callable as _Callable
from collections.abc import Iterable as _Iterable
from typing import Any as _Any

from tabgen import _errors
from tabgen.crosscheck import checking as _checking
from tabgen.crosscheck import formats as _formats
from tabgen.crosscheck import judging as _judging
from tabgen.crosscheck import rendering as _rendering
from tabgen.engine import arguments as _arguments
from tabgen.engine import functions as _functions

__all__ = ["assert_accurate"]


def assert_accurate(
    implementation: _Callable[[_Any], _Any],
    function: str,
    *,
    max_ulp: float,
    arguments: _Iterable[float] | None = None,
    unit: str = "radians",
    precision: str | None = None,
    digits: int | None = None,
    norm_only: bool = False,
) -> dict[str, _Any]:
    """Raise AssertionError, with the report of `tabgen check`, unless every result is in bounds.

    `implementation` may be scalar or vectorised. It is called at the test vectors, or at
    `arguments`. An exception, or a NaN or infinity that should not be there, fails it too.
    Returns the report as `tabgen check --json` prints it.
    """
    __tracebackhide__ = True
    limit = _checking.check_limit(max_ulp)
    subject = _judging.Subject(
        _functions.find_function(function),
        _arguments.check_unit(unit),
        _formats.choose_format(precision, digits),
    )
    if not callable(implementation):
        raise _errors.InputError(f"{_errors.quoted(implementation)} is not callable")
    try:
        points = None if arguments is None else [float(x) for x in arguments]
    except (TypeError, ValueError, OverflowError) as error:
        raise _errors.InputError(f"arguments must be a list of floats: {error}") from None
    name = getattr(implementation, "__name__", type(implementation).__name__)
    report = _checking.check_callable(implementation, name, subject, 1, points)
    summary = report.summary(limit, norm_only, worst=5)
    if not summary["passed"]:
        raise AssertionError(_rendering.render(summary))
    return summary
