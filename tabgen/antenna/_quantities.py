"""Lengths, frequencies and loads as engineers write them. A bare number is in SI units."""

import cmath
import contextlib
import math
import re
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tabgen._common.errors import InputError, quoted
from tabgen._common.ranges import is_range, parse_all, range_fields, split_list
from tabgen.engine.arguments import not_a_number, to_exact
from tabgen.engine.rounding import divide_to_double
from tabgen.tabulation.ranges import make_segment

MAX_SWEEP = 1_000_000
_WITH_UNIT = re.compile(r"(.*?[\d.])\s*([^\W\d]+|['\"′″’”])")
_OHMS = re.compile(r"\s*(?:ohms?|[ΩΩ])$", re.I)
_DECIBELS = re.compile(r"(\S+?) ?db[uµμ]v", re.I)
_GAUGE = re.compile(r"#? ?(?P<before>\S+?) ?awg|(?:awg ?#?|#) ?(?P<after>\S+)", re.I)
_AREA = re.compile(r"(\S+?) ?(?:mm(?:²|\^?2)|sq ?mm)", re.I)
_FEET_AND_INCHES = re.compile(
    r"""(\d+) ?(?:ft|feet|foot|['′’]) ?-? ?(\d[\d./ ]*?) ?(?:in|inch|inches|["″”]|'')?""", re.I
)
_MIXED_NUMBER = re.compile(r"(\d+) (\d+/\d+)")
_FRACTION = re.compile(r"[+\d\s]+/[\d\s]+")
_PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}
_PREFIXED = re.compile(r"(\d+\.?\d*|\.\d+) ?((?i:meg)|[kKM])")
_WAVELENGTH_UNITS = ("wl", "λ", "lambda")


class Kind(NamedTuple):
    name: str
    example: str
    # In lower case, each with its size in SI units.
    units: dict[str, Fraction]


def _kind(name: str, example: str, sizes: dict[str, str]) -> Kind:
    units = {unit: Fraction(size) for names, size in sizes.items() for unit in names.split()}
    return Kind(name, example, units)


LENGTH = _kind(
    "length",
    "10, 10m, 2mm, 66ft 6in or 5/8wl",
    {"km": "1000", "m": "1", "cm": "0.01", "mm": "0.001", "um µm μm": "1e-6"}
    | {"ft feet foot ' ′ ’": "0.3048", 'in inch inches " ″ ”': "0.0254"},
)
FREQUENCY = _kind(
    "frequency",
    "7e6, 7MHz or 10kHz",
    {"hz": "1", "khz": "1e3", "mhz": "1e6", "ghz": "1e9"},
)
FIELD = _kind(
    "field",
    "1mV/m, 50uV/m or 60dBuV/m",
    {"kv": "1e3", "v": "1", "mv": "1e-3", "uv µv μv": "1e-6", "nv": "1e-9"},
)
ANGLE = Kind("number of degrees", "45 or 22.5", {})
PLAIN = Kind("number", "0.25", {})


def lengths_at(wavelength_m: float) -> Kind:
    """Give the units of length, with this wavelength among them."""
    units = LENGTH.units | dict.fromkeys(_WAVELENGTH_UNITS, Fraction(wavelength_m))
    return LENGTH._replace(units=units)


def _exact(text: str, kind: Kind) -> Fraction:
    if "ft" in kind.units and _FRACTION.fullmatch(text):
        raise InputError(f"the length {quoted(text)} needs its unit, such as wl, in or m")
    match = _WITH_UNIT.fullmatch(text.strip())
    unit = match[2].lower() if match else None
    with contextlib.suppress(InputError):
        if "ft" in kind.units and (both := _FEET_AND_INCHES.fullmatch(text.strip())):
            return _number(both[1]) * kind.units["ft"] + _number(both[2]) * kind.units["in"]
        if match and unit in kind.units:
            return _number(match[1]) * kind.units[unit]
        return to_exact(text.replace("_", ""))

    if "ft" in kind.units and unit in _WAVELENGTH_UNITS and unit not in kind.units:
        raise InputError(f"{quoted(text)} is in wavelengths, which needs a single frequency")
    raise not_a_number(text, f"{kind.name} such as {kind.example}")


def _number(text: str) -> Fraction:
    """Read a number, which may be a mixed one such as 6 1/2."""
    mixed = _MIXED_NUMBER.fullmatch(text)
    return to_exact(mixed[1]) + to_exact(mixed[2]) if mixed else to_exact(text)


def parse_one(text: str | None, kind: Kind) -> float | None:
    return None if text is None else divide_to_double(*_exact(text, kind).as_integer_ratio())


def parse_sweep(text: str | None, kind: Kind) -> Any:
    """Read one value, or an array for a list or for START:STOP:STEP. A list is sorted."""
    if text is None or not is_sweep(text):
        return parse_one(text, kind)
    if "," in text:
        if is_range(text):
            raise InputError(f"{quoted(text)} is both a list and a range: give one of the two")
        items = split_list(text)
        refuse_mixed_units(text, items)
        return np.unique([parse_one(item, kind) or 0 for item in items])
    refuse_mixed_units(text, range_fields(text))
    start, stop, step = parse_all(text, 3, partial(_exact, kind=kind), "START:STOP:STEP")
    segment = make_segment(start, stop, step, text)
    if segment.rows > MAX_SWEEP:
        raise InputError(f"{quoted(text)} is past the limit of {MAX_SWEEP:,} values")
    # Integers make a million values ten times as fast as fractions do.
    denominator = segment.denominator
    return np.array([divide_to_double(numerator, denominator) for numerator in segment.numerators])


def is_sweep(text: str | None) -> bool:
    return is_range(text) or "," in (text or "")


def parse_field(text: str) -> complex:
    """Read a peak field in V/m. A level in dBµV/m is an RMS value, as it is on every meter."""
    per_metre = text.strip().removesuffix("/m")
    with contextlib.suppress(ValueError, OverflowError):
        if level := _DECIBELS.fullmatch(per_metre):
            return complex(math.sqrt(2) * 1e-6 * math.pow(10, float(level[1]) / 20))
        # Volts alone are no field, and MV is not mV.
        if "MV" not in text and (per_metre != text.strip() or "v" not in text.lower()):
            with contextlib.suppress(InputError):
                return complex(parse_one(per_metre, FIELD) or 0)
            return parse_complex("the field", per_metre)
    raise InputError(f"{quoted(text)} is not a field such as {FIELD.example}")


def is_bare(text: str) -> bool:
    """Say whether one value was written without a unit."""
    return not any(
        form.fullmatch(text.strip()) for form in (_WITH_UNIT, _FEET_AND_INCHES, _GAUGE, _AREA)
    )


def refuse_mixed_units(text: str, items: list[str]) -> None:
    """Refuse a list or a range in which only some of the items have a unit."""
    given = list(filter(None, items))
    bare = list(filter(is_bare, given))
    if 0 < len(bare) < len(given):
        raise InputError(
            f"{quoted(text)} mixes bare numbers with units: give {bare[0]} its own unit"
        )


def parse_wire_size(text: str) -> float | None:
    """Give the diameter in metres of a cross-section or an American wire gauge; else None."""
    if area := _AREA.fullmatch(text.strip()):
        square_mm = parse_one(area[1], PLAIN) or 0
        return math.copysign(2e-3 * math.sqrt(abs(square_mm) / math.pi), square_mm)
    if not (match := _GAUGE.fullmatch(text.strip())):
        return None

    written = match["before"] or match["after"]
    # 00 or 2/0 is the size above 0, and so on.
    gauges = {str(number): number for number in range(57)}
    gauges |= {form: 1 - zeros for zeros in range(1, 5) for form in ("0" * zeros, f"{zeros}/0")}
    if written not in gauges:
        raise InputError(f"{quoted(text)} is not a wire gauge from 4/0awg to 56awg")
    # The definition in ASTM B258.
    return 0.127e-3 * math.pow(92, (36 - gauges[written]) / 39)


def parse_complex(name: str, text: str) -> complex:
    cleaned = re.sub(r" *([+-]) *", r"\1", text.strip().lower().replace("−", "-"))
    try:
        # Engineers also write 50+j20, and mathematicians 50+20i.
        return complex(re.sub(r"[ij]([\d.].*)$|i$", r"\1j", cleaned))
    except ValueError:
        raise InputError(f"{name} {quoted(text)} is not a number such as 50 or 50+20j") from None


def parse_ohms(name: str, text: str) -> complex:
    """Read an impedance as `parse_complex` does, and also `1k`, `4.7 kΩ` or `1Meg-200j`."""
    bare = _OHMS.sub("", text.strip())
    if bare.lower() in ("∞", "open"):
        return complex(math.inf)
    scaled = _PREFIXED.sub(lambda match: match[1] + ("e3" if match[2] in "kK" else "e6"), bare)
    # As in 4k7, a digit after the prefix would run into its exponent.
    return parse_complex(name, text if re.search(r"[kKMgG]\d", bare) else scaled)


def prefix_for(size: float) -> tuple[str, float]:
    """Give the SI prefix that suits a quantity of this size, and what it stands for."""
    power = 3 * math.floor(math.log10(size) / 3) if 0 < size < math.inf else 0
    return (_PREFIXES[power], 10.0**power) if power in _PREFIXES else ("", 1.0)


def with_prefix(value: float, unit: str, digits: int = 6) -> str:
    """Write a quantity with its SI prefix, such as 7.1 MHz."""
    prefix, factor = prefix_for(abs(float(f"{value:.{digits}g}")))
    return f"{value / factor:.{digits}g} {prefix}{unit}"


def figure(value: float, digits: int) -> str:
    """Write a number with so many significant digits, and an exponent only if that is shorter."""
    rounded = float(f"{value:.{digits}g}")
    if not 1e-3 <= abs(rounded) < 1e6:
        # As 1e9 and not 1e+09, so that a band's table fits a terminal.
        return f"{value:.{digits}g}".replace("e+0", "e").replace("e+", "e")
    places = digits - 1 - math.floor(math.log10(abs(rounded)))
    return f"{value:.{max(places, 0)}f}"


def shown_reactance(impedance_ohm: complex) -> float:
    """Give the reactance, or 0 at a resonance, where it is only rounding error."""
    return 0 if abs(impedance_ohm.imag) < 1e-5 * impedance_ohm.real else impedance_ohm.imag


def impedance_in_words(impedance_ohm: complex) -> str:
    reactance = shown_reactance(impedance_ohm)
    sign = "-" if reactance < 0 else "+"
    return f"{figure(impedance_ohm.real, 4)} {sign} j{figure(abs(reactance), 4)} Ω"


def ohms_in_words(load_ohm: complex) -> str:
    if cmath.isinf(load_ohm):
        return "an open circuit"
    if not load_ohm.imag:
        return with_prefix(load_ohm.real, "Ω")
    return f"{load_ohm.real:g} {'-' if load_ohm.imag < 0 else '+'} j{abs(load_ohm.imag):g} Ω"
