"""What `antenna`, `current` and `optimum` share: their options."""

import contextlib
import math
import re
import sys
from collections.abc import Iterator
from typing import Annotated, Any

from typer import Option

from tabgen._errors import InputError, quoted
from tabgen._ranges import is_range, parse_all, whole_number
from tabgen.cli.antenna.quantities import (
    LENGTH,
    bare_among_units,
    is_gauge,
    parse_complex,
    parse_diameter,
    parse_ohms,
    parse_one,
)
from tabgen.cli.terminal import warn

Radius = Annotated[str | None, Option(metavar="LENGTH", help="The wire's radius, such as 1mm.")]
Diameter = Annotated[
    str | None, Option(metavar="LENGTH", help="In place of the radius: 2mm or 14awg.")
]
Omega = Annotated[
    float | None, Option(metavar="X", help="In place of the radius: the paper's Ω = 2 ln(2l/ϱ).")
]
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
LineImpedance = Annotated[
    str | None,
    Option(metavar="OHMS", help="The line's impedance for SWR and Touchstone; 50 by default."),
]
Angle = Annotated[
    float | None,
    Option(
        metavar="DEGREES", help="For the converged model, between the wave's path and the wire."
    ),
]
USUAL_OHM = 50.0
# Below both, a frequency was more likely meant in MHz than in hertz.
_ABSURD_HERTZ, _ABSURD_L_OVER_LAMBDA = 3000, 1e-4


def parse_radius(radius: str | None, diameter: str | None) -> float:
    if radius is not None and diameter is None:
        if is_gauge(radius):
            raise InputError(f"a gauge such as {quoted(radius)} is a diameter: use --diameter")
        return parse_one(radius, LENGTH) or 0
    if radius is None and diameter is not None:
        return parse_diameter(diameter) / 2
    raise InputError("give exactly one of --radius and --diameter")


def parse_radius_unless(
    omega: float | None, radius: str | None, diameter: str | None
) -> float | None:
    """None if Ω is given, as the radius then depends on the length."""
    if [radius, diameter, omega].count(None) != 2:
        raise InputError("give exactly one of --radius and --diameter, or else --omega")
    return parse_radius(radius, diameter) if omega is None else None


def parse_field(text: str) -> complex | tuple[complex, ...]:
    terms = tuple(parse_complex("the field", term) for term in text.split(","))
    if len(terms) not in (1, 3):
        raise InputError(f"the field {quoted(text)} is neither one number nor E0,E1,E2")
    return terms if len(terms) == 3 else terms[0]


def parse_line_impedance(text: str | None) -> float:
    ohms = USUAL_OHM if text is None else parse_ohms("--z0", text)
    if ohms.imag or not 0 < ohms.real < math.inf:
        raise InputError(f"--z0 must be a resistance above 0, not {quoted(text)}")
    return ohms.real


@contextlib.contextmanager
def hinting_at_megahertz(frequency: str | None, hertz: Any, length_m: Any) -> Iterator[None]:
    """A bare frequency is in hertz, which may make the wire absurdly short."""
    import numpy as np

    from tabgen.antenna._radio import SPEED_OF_LIGHT

    is_absurd = (
        frequency is not None
        and "hz" not in frequency.lower()
        and 0 < np.min(hertz) <= np.max(hertz) < _ABSURD_HERTZ
        and np.max(length_m) / SPEED_OF_LIGHT * np.max(hertz) < _ABSURD_L_OVER_LAMBDA
    )
    meant = re.sub(r"[^:,\s]+", r"\g<0>MHz", frequency or "")
    hint = f"--frequency {frequency} is in hertz; did you mean {meant}?"
    try:
        yield
    except InputError as error:
        raise InputError(f"{error}; {hint}") if is_absurd else error from None
    if is_absurd:
        print(f"tabgen: hint: {hint}", file=sys.stderr)


@contextlib.contextmanager
def warning_of_mixed_units(*ranges: tuple[str | None, str]) -> Iterator[None]:
    """Each range comes with the unit of its bare numbers. An error has the warnings in its line."""
    sentences = [
        f"{quoted(text)} mixes bare numbers with units, so {bare} is taken as {bare} {unit}"
        for text, unit in ranges
        if (bare := bare_among_units(text))
    ]
    try:
        yield
    except InputError as error:
        raise InputError("; ".join([str(error), *sentences])) from None
    for sentence in sentences:
        warn(sentence)


def parse_periods(text: str) -> list[int] | range:
    """`4,6,8` or `2:10`."""
    with contextlib.suppress(InputError):
        if not is_range(text):
            return list(dict.fromkeys(whole_number(field.strip()) for field in text.split(",")))
        first, last = parse_all(text, 2, whole_number, "FROM:TO")
        if first <= last:
            return range(first, last + 1)
    raise InputError(f"{quoted(text)} is not a list of periods such as 4,6,8 or 2:10")
