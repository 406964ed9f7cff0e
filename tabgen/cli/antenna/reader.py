"""Read the quantities of `antenna`, `current` and `optimum`."""

import contextlib
import math
import re
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from tabgen._common.errors import InputError, LimitError, quoted
from tabgen._common.ranges import range_fields, split_list
from tabgen.antenna._circuits import Load
from tabgen.antenna._loads import parse_load
from tabgen.antenna._quantities import (
    ANGLE,
    FIELD,
    FREQUENCY,
    LENGTH,
    is_bare,
    lengths_at,
    parse_field,
    parse_ohms,
    parse_one,
    parse_sweep,
    parse_wire_size,
    refuse_mixed_units,
)
from tabgen.antenna._radio import LEAST_LIKELY_HERTZ, SPEED_OF_LIGHT, wavelength_in_m
from tabgen.cli.options import number

USUAL_OHM = 50.0
_WEAKEST_V_PER_M, _STRONGEST_V_PER_M = 1e-30, 1e30
_DEGREES = re.compile(r" ?(°|deg(rees?)?)")
_WHOLE_NUMBERS = re.compile(r"\d{1,3}(,[1-9]\d{0,2})+")


class Reader:
    """Reads one command's quantities: first the frequency, as lengths may be in wavelengths."""

    def __init__(self, frequency: str | None, wavelength: str | None = None) -> None:
        self._bare_lengths: list[str] = []
        self._lengths = LENGTH
        self.hertz: Any = None if frequency is None else _parse_hertz(frequency)
        self.wavelength_m = self.lengths_m("--wavelength", wavelength)

        one = self.hertz if wavelength is None else self.wavelength_m
        if isinstance(one, float) and 0 < one < math.inf:
            wavelength_m = SPEED_OF_LIGHT / one if wavelength is None else one
            self._lengths = lengths_at(min(wavelength_m, sys.float_info.max))

    def lengths_m(self, option: str, text: str | None) -> Any:
        """Read one length, or an array for a list or a range."""
        self._note_if_bare(option, text)
        return parse_sweep(text, self._lengths)

    def load_ohm(self, load: Load) -> Any:
        """Give a load's impedance. It is an array only if the load follows a band's frequency."""
        hertz = None
        if load.follows_frequency:
            hertz = SPEED_OF_LIGHT / wavelength_in_m(self.wavelength_m, self.hertz)
        ohms = np.asarray(load.impedance_ohm(hertz), complex)
        return ohms if ohms.ndim else complex(ohms)

    def length_m(self, option: str, text: str | None) -> float | None:
        self._note_if_bare(option, text)
        return parse_one(text, self._lengths)

    def radius_m(self, radius: str | None, diameter: str | None) -> float:
        if radius is not None and diameter is None:
            if parse_wire_size(radius) is not None:
                raise InputError(f"{quoted(radius)} is the size of a whole wire: use --diameter")
            return self.length_m("--radius", radius) or 0
        if radius is None and diameter is not None:
            size_m = parse_wire_size(diameter)
            if size_m is None:
                size_m = self.length_m("--diameter", diameter) or 0
            return size_m / 2
        raise InputError("give exactly one of --radius and --diameter")

    def radius_unless(
        self, omega: float | None, radius: str | None, diameter: str | None
    ) -> float | None:
        """Read the radius; None if Ω is given, as the radius then depends on the length."""
        if [radius, diameter, omega].count(None) != 2:
            raise InputError("give exactly one of --radius and --diameter, or else --omega")
        return self.radius_m(radius, diameter) if omega is None else None

    @contextlib.contextmanager
    def explaining(self) -> Iterator[None]:
        """If a size is past a limit, say which lengths were taken in metres for lack of a unit."""
        try:
            yield
        except LimitError as error:
            raise LimitError("; ".join([str(error), *self._bare_lengths])) from None

    def _note_if_bare(self, option: str, text: str | None) -> None:
        if text is not None and is_bare(range_fields(text.split(",")[0])[0]):
            self._bare_lengths.append(f"{option} {text} has no unit, and is taken in metres")


def _parse_hertz(text: str) -> Any:
    hertz = parse_sweep(text, FREQUENCY)
    if "hz" not in text.lower() and 0 < np.max(hertz) < LEAST_LIKELY_HERTZ:
        raise InputError(
            f"--frequency {quoted(text)} needs its unit, such as MHz: a bare number is taken in "
            f"hertz only from {LEAST_LIKELY_HERTZ} up"
        )
    return hertz


def parse_angle(text: str | None) -> float | None:
    return None if text is None else parse_one(_DEGREES.sub("", text), ANGLE)


def parse_angles(text: str) -> Any:
    """Read one angle, or an array for a list or a range. Degrees are the only unit."""
    text = _DEGREES.sub("", text)
    # Rising whole numbers are a list, as in 30,60 or 90,120. But 22,5 may be one angle.
    if _WHOLE_NUMBERS.fullmatch(text) and (items := text.split(",")) == sorted(items, key=int):
        text = ", ".join(items)
    return parse_sweep(text, ANGLE)


def parse_field_terms(text: str) -> complex | tuple[complex, ...]:
    items = split_list(text)
    terms = tuple(map(parse_field, items))
    # A term of 0 needs no unit, and the j of a complex term is none.
    sizes = [item.rstrip("ij") for item, term in zip(items, terms, strict=True) if term]
    refuse_mixed_units(text, [size.removesuffix("/m") for size in sizes])
    if len(terms) not in (1, 3):
        raise InputError(f"the field {quoted(text)} is neither one number nor E0,E1,E2")
    return terms if len(terms) == 3 else terms[0]


def parse_line_impedance(text: str | None) -> float:
    ohms = USUAL_OHM if text is None else parse_ohms("--z0", text)
    if ohms.imag or not 0 < ohms.real < math.inf:
        raise InputError(f"--z0 must be a resistance above 0, not {quoted(text)}")
    return ohms.real


def parse_peak_field(text: str) -> float:
    field = parse_field(text)
    if field.imag or not _WEAKEST_V_PER_M <= field.real <= _STRONGEST_V_PER_M:
        raise InputError(
            f"{quoted(text)} is not a field such as {FIELD.example}, "
            f"from {_WEAKEST_V_PER_M:g} to {_STRONGEST_V_PER_M:g} V/m"
        )
    return field.real


def parse_material(text: str | None) -> str | float | None:
    """Read a material's name, or a conductivity in S/m."""
    if text is None or text.lower() == "perfect":
        return None
    try:
        return number(text.removesuffix("S/m"))
    except InputError:
        return re.sub(r"[\s_-]+", " ", text.strip().lower())


def parse_passive(text: str, name: str) -> Load:
    """Read a circuit that takes power from the antenna, and gives none to it."""
    load = parse_load(text, name)
    if any(part.value.real < 0 for part in load.parts):
        raise InputError(f"{name}'s resistance must not be negative, as in {quoted(text)}")
    return load
