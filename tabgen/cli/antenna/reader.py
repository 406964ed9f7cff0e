"""Read the quantities of `antenna`, `current` and `optimum`, and say what was assumed."""

import contextlib
import math
import re
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from tabgen._errors import InputError, LimitError, quoted
from tabgen._ranges import range_fields
from tabgen.cli.antenna import quantities
from tabgen.cli.antenna.quantities import FREQUENCY, LENGTH, bare_among_units, is_bare, is_sweep
from tabgen.cli.terminal import warn

if TYPE_CHECKING:
    from tabgen.antenna._circuits import Load

USUAL_OHM = 50.0


class Reader:
    """Reads one command's quantities: first the frequency, as lengths may be in wavelengths."""

    def __init__(self, frequency: str | None, wavelength: str | None = None) -> None:
        from tabgen.antenna._radio import SPEED_OF_LIGHT

        self._frequency_text = frequency
        self._warnings: list[str] = []
        self._assumed: list[str] = []
        self._lengths = LENGTH
        self.hertz = self._sweep("--frequency", frequency, FREQUENCY, "Hz")
        self.wavelength_m = self.lengths_m("--wavelength", wavelength)

        one = self.hertz if wavelength is None else self.wavelength_m
        if isinstance(one, float) and 0 < one < math.inf:
            wavelength_m = SPEED_OF_LIGHT / one if wavelength is None else one
            self._lengths = quantities.lengths_at(min(wavelength_m, sys.float_info.max))

    def lengths_m(self, option: str, text: str | None) -> Any:
        """Read one length, or an array for a list or a range."""
        return self._sweep(option, text, self._lengths, "m")

    def numbers(self, option: str, text: str | None) -> Any:
        """Read one number that has no unit, or an array for a list or a range."""
        return self._sweep(option, text, quantities.PLAIN, "")

    def degrees(self, option: str, text: str) -> Any:
        """Read one angle, or an array for a list or a range. Degrees are the only unit."""
        return self._sweep(option, re.sub(r" ?(°|deg(rees?)?)", "", text), quantities.ANGLE, "")

    def load_ohm(self, load: "Load") -> Any:
        """Give a load's impedance. It is an array only if the load follows a band's frequency."""
        import numpy as np

        from tabgen.antenna._radio import SPEED_OF_LIGHT, wavelength_in_m

        hertz = None
        if load.follows_frequency:
            hertz = SPEED_OF_LIGHT / wavelength_in_m(self.wavelength_m, self.hertz)
        ohms = np.asarray(load.impedance_ohm(hertz), complex)
        return ohms if ohms.ndim else complex(ohms)

    def length_m(self, option: str, text: str | None) -> float | None:
        length_m = quantities.parse_one(text, self._lengths)
        self._note_if_bare(option, text, length_m)
        return length_m

    def radius_m(self, radius: str | None, diameter: str | None) -> float:
        if radius is not None and diameter is None:
            if quantities.parse_wire_size(radius) is not None:
                raise InputError(f"{quoted(radius)} is the size of a whole wire: use --diameter")
            return self.length_m("--radius", radius) or 0
        if radius is None and diameter is not None:
            size_m = quantities.parse_wire_size(diameter)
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
    def explaining(self, length_m: Any = 0) -> Iterator[None]:
        """Run the work, and then print the warnings. An error has them in its own line instead."""
        hints = self._hints_at_megahertz(length_m)
        try:
            yield
        except InputError as error:
            assumed = self._assumed if isinstance(error, LimitError) else []
            raise InputError("; ".join([str(error), *assumed, *self._warnings, *hints])) from None
        for sentence in self._warnings:
            warn(sentence)
        for hint in hints:
            print(f"tabgen: hint: {hint}", file=sys.stderr)

    def _sweep(self, option: str, text: str | None, kind: quantities.Kind, unit: str) -> Any:
        values = quantities.parse_sweep(text, kind)
        if bare := bare_among_units(text):
            self._warnings.append(
                f"{quoted(text)} mixes bare numbers with units, so {bare} is taken as {bare} {unit}"
            )
        elif _may_have_a_decimal_comma(text or "", kind):
            self._warnings.append(
                f"{option} {text} is taken as a list of two values; "
                f"for one, write {str(text).replace(',', '.')}"
            )
        elif unit == "m":
            self._note_if_bare(option, text, values)
        return values

    def _note_if_bare(self, option: str, text: str | None, value: Any) -> None:
        """Record that a length without a unit is taken in metres."""
        if text is None or not is_bare(range_fields(text.split(",")[0])[0]):
            return
        if "/" in text and not is_sweep(text):
            self._warnings.append(
                f"{option} {text} is taken as {value:g} m; write {text}wl for wavelengths, "
                f"or {text}in for inches"
            )
        else:
            self._assumed.append(f"{option} {text} has no unit, and is taken in metres")

    def _hints_at_megahertz(self, length_m: Any) -> list[str]:
        """Suggest megahertz, if a bare frequency in hertz makes the wire absurdly short."""
        from tabgen.antenna._radio import seems_meant_in_megahertz

        text = self._frequency_text
        if text is None or "hz" in text.lower():
            return []
        meant = re.sub(r"[^:,\s]+", r"\g<0>MHz", text)
        hint = f"--frequency {text} is in hertz; did you mean {meant}?"
        return [hint] if seems_meant_in_megahertz(self.hertz, length_m) else []


def _may_have_a_decimal_comma(text: str, kind: quantities.Kind) -> bool:
    """Say whether a list of two may be meant as one number. Rising angles, as in 30,90, are not."""
    match = re.fullmatch(r"(\d{1,3}),(\d{1,3})", text)
    return bool(match and (kind is not quantities.ANGLE or int(match[1]) >= int(match[2])))


def parse_field_terms(text: str) -> complex | tuple[complex, ...]:
    terms = tuple(map(quantities.parse_field, text.split(",")))
    if len(terms) not in (1, 3):
        raise InputError(f"the field {quoted(text)} is neither one number nor E0,E1,E2")
    return terms if len(terms) == 3 else terms[0]


def parse_line_impedance(text: str | None) -> float:
    ohms = USUAL_OHM if text is None else quantities.parse_ohms("--z0", text)
    if ohms.imag or not 0 < ohms.real < math.inf:
        raise InputError(f"--z0 must be a resistance above 0, not {quoted(text)}")
    return ohms.real
