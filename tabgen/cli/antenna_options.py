"""What `current` and `optimum` share: their options."""

import contextlib
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from typer import Option

from tabgen._errors import InputError, quoted
from tabgen._ranges import is_range, parse_all, range_fields, whole_number
from tabgen.cli.quantities import LENGTH, parse_complex, parse_ohms, parse_one

if TYPE_CHECKING:
    from tabgen.antenna import _Setup

Radius = Annotated[str | None, Option(metavar="LENGTH", help="The wire's radius, such as 1mm.")]
Diameter = Annotated[str | None, Option(metavar="LENGTH", help="In place of the radius.")]
Field = Annotated[
    str, Option(metavar="E0[,E1,E2]", help="Peak V/m along the wire: E0 + E1·|κx| + E2·(κx)².")
]
Geometry = Annotated[
    str, Option(metavar="dipole|monopole", help="A monopole stands on perfect ground.")
]
Model = Annotated[
    str, Option(metavar="converged|ratio|paper", help="The last two are the theory of 1944.")
]
Gap = Annotated[
    str | None,
    Option(metavar="LENGTH", help="The converged model's feed gap; 4 radii, or 2 for a monopole."),
]
Angle = Annotated[
    float | None,
    Option(
        metavar="DEGREES", help="For the converged model, between the wave's path and the wire."
    ),
]
# Below both, a frequency was more likely meant in MHz than in hertz.
_ABSURD_HERTZ, _ABSURD_L_OVER_LAMBDA = 3000, 1e-4


def make_setup(
    radius: str | None,
    diameter: str | None,
    load: str | None,
    field: str,
    geometry: str,
    model: str,
    gap: str | None,
    angle: float | None,
) -> "_Setup":
    """All but the length and the wavelength."""
    from tabgen.antenna import _Setup

    if (radius is None) == (diameter is None):
        raise InputError("give exactly one of --radius and --diameter")
    radius_m = parse_one(radius or diameter, LENGTH) or 0
    if diameter is not None:
        radius_m /= 2

    terms = tuple(parse_complex("the field", term) for term in field.split(","))
    if len(terms) not in (1, 3):
        raise InputError(f"the field {quoted(field)} is neither one number nor E0,E1,E2")
    load_ohm = None if load is None else parse_ohms("the load", load)
    field_terms = terms if len(terms) == 3 else terms[0]
    gap_m = parse_one(gap, LENGTH)
    return _Setup(
        radius=radius_m,
        load=load_ohm,
        field=field_terms,
        geometry=geometry,
        model=model,
        gap=gap_m,
        angle=angle,
    )


@contextlib.contextmanager
def hinting_at_megahertz(frequency: str | None, setup: "_Setup") -> Iterator[None]:
    """A bare frequency is in hertz, which may make the wire absurdly short."""
    import numpy as np

    is_absurd = (
        frequency is not None
        and "hz" not in frequency.lower()
        and 0 < np.min(setup.frequency) <= np.max(setup.frequency) < _ABSURD_HERTZ
        and np.max(setup.length / setup.wavelength_in_m()) < _ABSURD_L_OVER_LAMBDA
    )
    meant = ":".join(f"{field}MHz" for field in range_fields(frequency or ""))
    hint = f"--frequency {frequency} is in hertz, so the wire is very short; did you mean {meant}?"
    try:
        yield
    except InputError as error:
        raise InputError(f"{error}; {hint}") if is_absurd else error from None
    if is_absurd:
        print(f"tabgen: hint: {hint}", file=sys.stderr)


def parse_periods(text: str) -> list[int] | range:
    """`4,6,8` or `2:10`."""
    with contextlib.suppress(InputError):
        if not is_range(text):
            return list(dict.fromkeys(whole_number(field.strip()) for field in text.split(",")))
        first, last = parse_all(text, 2, whole_number, "FROM:TO")
        if first <= last:
            return range(first, last + 1)
    raise InputError(f"{quoted(text)} is not a list of periods such as 4,6,8 or 2:10")
