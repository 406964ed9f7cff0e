"""Make a user's reference a function that results can be checked by."""

import contextlib
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from tabgen._common.errors import InputError, printable, quoted
from tabgen._common.files import base_name
from tabgen._common.progress import Progress
from tabgen.crosscheck.options import parse_range
from tabgen.crosscheck.references.arithmetic import ARITHMETICS
from tabgen.crosscheck.references.hosts import (
    DEFAULT_SECONDS,
    InAChild,
    InThisProcess,
    ReferenceHost,
    ReferenceTarget,
)
from tabgen.engine.external import External, enclose_by
from tabgen.engine.functions import Ends, Origin
from tabgen.engine.number_formats import Format
from tabgen.vectors.complex_plane import check_complex_format


@dataclass(frozen=True)
class Reference:
    """True values of any function of one variable, for `assert_accurate` (docs/reference/check.md).

    Args:
        function: It gets an exact `flint.arb`, or an `acb` for complex arguments, and returns one,
            computed at the precision that tabgen has set. NaN says that there is no value, and an
            infinity that the code must give the same.
        name: What reports and baselines call it; by default the function's own name.
        domain: The least and the greatest argument, as a pair or as "A:B". Either may be left open.
        uses: "arb", or "mpmath" for a function of an `mpf` or an `mpc`. Its values are then not
            proved, but must agree at two precisions.

    Raises:
        InputError: For a function that is not callable, or a malformed domain or `uses`.

    >>> import math
    >>> from tabgen.testing import Reference, assert_accurate
    >>> root = Reference(lambda x: x.sqrt(), name="sqrt", domain=(0, None))
    >>> assert_accurate(math.sqrt, root, max_ulp=0.5)["passed"]
    True
    """

    function: Callable[[Any], Any]
    _: KW_ONLY
    name: str | None = None
    domain: tuple[Any, Any] | str | None = None
    uses: str = "arb"

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputError(f"the reference {quoted(self.function)} is not callable")
        parse_range(self.domain)
        _check_uses(self.uses)


def _check_uses(uses: object) -> str:
    if not isinstance(uses, str) or uses not in ARITHMETICS:
        raise InputError(f"a reference uses arb or mpmath, and not {quoted(uses)}")
    return uses


def from_object(reference: Reference, form: Format, is_complex: bool, within: Ends) -> External:
    """Declare a reference that runs in this process. It is to be called `within` these ends."""
    name = str(reference.name or getattr(reference.function, "__name__", "f"))
    name = "f" if name == "<lambda>" else name
    host = InThisProcess(reference.function, name, reference.uses, form)
    origin = Origin(name, reference.uses, parse_range(reference.domain))
    return _declared(host, name, origin, form, is_complex, within)


@contextlib.contextmanager
def from_name(
    source: str,
    uses: str | None,
    domain: str | None,
    form: Format,
    is_complex: bool,
    within: Ends,
    progress: Progress,
    timeout: float | None = None,
) -> Iterator[External]:
    """Load `module:name` or `file.py:name` in a child process, for as long as the block lasts.

    The rows that it evaluates in arrays are counted as steps of `progress`.
    """
    uses = _check_uses("arb" if uses is None else uses)
    origin = Origin(base_name(source), uses, parse_range(domain))
    host = InAChild(ReferenceTarget(source, uses, form, timeout or DEFAULT_SECONDS), progress)
    with host.child:
        yield _declared(host, re.split("[:.]", source)[-1], origin, form, is_complex, within)


def _declared(
    host: ReferenceHost,
    name: str,
    origin: Origin,
    form: Format,
    is_complex: bool,
    within: Ends,
) -> External:
    source, uses, domain = origin
    if is_complex:
        check_complex_format(form)
        if -math.inf < domain.low < 0:
            raise InputError(
                "the domain of complex arguments is one of |z|, and cannot begin below 0"
            )
    within = Ends(max(domain.low, within.low), min(domain.high, within.high))
    if within.low > within.high:
        raise InputError("the range lies outside the domain")

    imag = Fraction(3, 8) if is_complex else None
    host.check_precision([(x, imag) for x in _ordinary_points(within)])
    # The name goes into columns, and into C.
    name = re.sub(r"\W", "_", name, flags=re.ASCII)
    name = f"f_{name}" if name in ("x", "region", "pole", "precision") else name
    return External(
        name,
        f"{name}(x), from the reference {printable(source)} in {uses}",
        enclosure=partial(enclose_by, host, domain),
        at_zero=None,
        is_complex=is_complex,
        takes_complex=is_complex,
        takes_negative=is_complex or domain.low < 0,
        is_of_length=False,
        evaluator=host,
        reference=origin,
    )


def _ordinary_points(ends: Ends) -> list[Fraction]:
    """Give a few arguments between the ends, of a moderate size if there are such."""
    points = [Fraction(x) for x in (0.3711, 1.7113, 6.9137, -0.7319) if ends.low < x < ends.high]
    if points:
        return points
    finite = [end for end in ends if isinstance(end, Fraction)]
    low = ends.low if isinstance(ends.low, Fraction) else finite[0] - abs(finite[0]) - 1
    high = ends.high if isinstance(ends.high, Fraction) else finite[0] + abs(finite[0]) + 1
    return [low + (high - low) * Fraction(share) for share in (0.1137, 0.6173)]
