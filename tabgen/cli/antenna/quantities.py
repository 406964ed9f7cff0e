"""Lengths, frequencies and loads as engineers write them. A bare number is in SI units."""

import math
import re
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from tabgen._errors import InputError, quoted
from tabgen._ranges import is_range, parse_all, range_fields
from tabgen.engine.arguments import to_exact
from tabgen.engine.rounding import divide_to_double

MAX_SWEEP = 1_000_000
_WEAKEST_V_PER_M, _STRONGEST_V_PER_M = 1e-30, 1e30
_WITH_UNIT = re.compile(r"(.*?[\d.])\s*([^\W\d]+|['\"])")
_OHMS = re.compile(r"\s*(?:ohms?|[ΩΩ])$", re.I)
_DECIBELS = re.compile(r"(\S+?) ?db[uµμ]v", re.I)
_GAUGE = re.compile(r"(?P<before>\S+?) ?awg|awg ?(?P<after>\S+)", re.I)
_PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}
_PREFIXED = re.compile(r"(\d+\.?\d*|\.\d+) ?([kKM])")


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
    "10, 10m, 2mm or 33ft",
    {"km": "1000", "m": "1", "cm": "0.01", "mm": "0.001", "um µm μm": "1e-6"}
    | {"ft feet '": "0.3048", 'in inch "': "0.0254"},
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
PLAIN = Kind("number", "0.25", {})


def _exact(text: str, kind: Kind) -> Fraction:
    match = _WITH_UNIT.fullmatch(text.strip())
    try:
        if match and match[2].lower() in kind.units:
            return to_exact(match[1]) * kind.units[match[2].lower()]
        return to_exact(text.replace("_", ""))
    except InputError:
        raise InputError(
            f"{quoted(text)} is not a finite {kind.name} such as {kind.example}"
        ) from None


def parse_one(text: str | None, kind: Kind) -> float | None:
    return None if text is None else divide_to_double(*_exact(text, kind).as_integer_ratio())


def parse_sweep(text: str | None, kind: Kind) -> Any:
    """One value, or an array for START:STOP:STEP."""
    import numpy as np

    from tabgen.tabulation.ranges import make_segment

    if text is None or not is_range(text):
        return parse_one(text, kind)
    start, stop, step = parse_all(text, 3, partial(_exact, kind=kind), "START:STOP:STEP")
    segment = make_segment(start, stop, step, text)
    if segment.rows > MAX_SWEEP:
        cause = f"{quoted(text)} is past the limit of {MAX_SWEEP:,} values"
        if any(map(_WITH_UNIT.fullmatch, range_fields(text))):
            cause += "; each of the three needs its own unit"
        raise InputError(cause)
    return np.array([divide_to_double(*point.as_integer_ratio()) for point in segment.points()])


def parse_frequencies(text: str) -> Any:
    """An array, of one value, a range or a list."""
    import numpy as np

    if bare := bare_among_units(text):
        raise InputError(f"{quoted(text)} mixes bare numbers with units: give {bare} its own unit")
    if "," not in text:
        return np.array(parse_sweep(text, FREQUENCY), ndmin=1)
    if is_range(text):
        raise InputError(f"{quoted(text)} is both a list and a range: give one of the two")
    return np.unique([parse_one(item, FREQUENCY) or 0 for item in text.split(",")])


def parse_peak_field(text: str) -> float:
    """In V/m. A level in dBµV/m is an RMS value, as it is on every meter."""
    per_metre = text.strip().removesuffix("/m")
    try:
        if level := _DECIBELS.fullmatch(per_metre):
            peak = math.sqrt(2) * 1e-6 * math.pow(10, float(level[1]) / 20)
        else:
            # Volts alone are no field, and MV is not mV.
            is_wrong = "MV" in text or (per_metre == text.strip() and "v" in text.lower())
            peak = math.nan if is_wrong else parse_one(per_metre, FIELD) or 0
    except (ValueError, OverflowError):
        peak = math.nan
    if not _WEAKEST_V_PER_M <= peak <= _STRONGEST_V_PER_M:
        raise InputError(
            f"{quoted(text)} is not a field such as {FIELD.example}, "
            f"from {_WEAKEST_V_PER_M:g} to {_STRONGEST_V_PER_M:g} V/m"
        )
    return peak


def bare_among_units(text: str | None) -> str | None:
    """The first number without a unit, in a range or a list where another has one."""
    fields = [field for item in (text or "").split(",") for field in range_fields(item)]
    bare = [field for field in fields if field and not _WITH_UNIT.fullmatch(field)]
    return bare[0] if bare and any(map(_WITH_UNIT.fullmatch, fields)) else None


def is_gauge(text: str) -> bool:
    return bool(_GAUGE.fullmatch(text.strip()))


def parse_diameter(text: str) -> float:
    """A length, or a number of the American Wire Gauge."""
    if not (match := _GAUGE.fullmatch(text.strip())):
        return parse_one(text, LENGTH) or 0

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
    """As `parse_complex`, and also `1k`, `4.7 kΩ` or `1M-200j`."""
    bare = _OHMS.sub("", text.strip())
    if bare.lower() in ("∞", "open"):
        return complex(math.inf)
    scaled = _PREFIXED.sub(lambda match: match[1] + ("e6" if match[2] == "M" else "e3"), bare)
    # As in 4k7, a digit after the prefix would run into its exponent.
    return parse_complex(name, text if re.search(r"[kKM]\d", bare) else scaled)


def prefix_for(size: float) -> tuple[str, float]:
    """The SI prefix that suits a quantity of this size, and what it stands for."""
    power = 3 * math.floor(math.log10(size) / 3) if 0 < size < math.inf else 0
    return (_PREFIXES[power], 10.0**power) if power in _PREFIXES else ("", 1.0)


def with_prefix(value: float, unit: str, digits: int = 6) -> str:
    """Such as 7.1 MHz."""
    prefix, factor = prefix_for(abs(float(f"{value:.{digits}g}")))
    return f"{value / factor:.{digits}g} {prefix}{unit}"
