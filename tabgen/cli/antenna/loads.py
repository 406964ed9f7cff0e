"""A load as people write it: 50, 50+20j, 10pF, 50+10pF in series, or 1Meg||10pF in parallel."""

import math
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from tabgen._errors import InputError, quoted
from tabgen.cli.antenna.quantities import ohms_in_words, parse_ohms, with_prefix

if TYPE_CHECKING:
    from tabgen.antenna._radio import Complexes

SERIES, PARALLEL = "+", "||"
# A capital M could mean mega or, as in SPICE, milli. So it is no prefix here.
_COMPONENT = re.compile(r"((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?) ?([fpPnNuUµμm]?)([FfHh])")
_POWERS = {"f": -15, "p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "": 0}
# The plus of an exponent joins nothing.
_TOKENS = re.compile(r"[()]|\|\||(?<![\d.][eE])\+")
_SMALLEST, _LARGEST = 1e-30, 1e30
_LONGEST_TEXT = 200
_EXAMPLES = "50, 1k, 50+20j, 10pF, 2.2uH, 50+10pF or 1Meg||10pF"


class Part(NamedTuple):
    """A fixed impedance, a capacitor or a coil, by its unit: Ω, F or H."""

    value: complex
    unit: str = "Ω"

    @property
    def parts(self) -> list["Part"]:
        return [self]

    @property
    def follows_frequency(self) -> bool:
        return self.unit != "Ω"

    def impedance_ohm(self, hertz: Any) -> Any:
        if not self.follows_frequency:
            return self.value
        product = 1j * math.tau * hertz * self.value.real
        return product if self.unit == "H" else _reciprocal(product)

    def __str__(self) -> str:
        if self.follows_frequency:
            return with_prefix(self.value.real, self.unit)
        return ohms_in_words(self.value)


class Circuit(NamedTuple):
    """Loads in series or in parallel."""

    joint: str
    members: tuple["Load", ...]

    @property
    def parts(self) -> list[Part]:
        return [part for member in self.members for part in member.parts]

    @property
    def follows_frequency(self) -> bool:
        return any(part.follows_frequency for part in self.parts)

    def impedance_ohm(self, hertz: Any) -> Any:
        impedances = [member.impedance_ohm(hertz) for member in self.members]
        if self.joint == SERIES:
            return sum(impedances)
        return _reciprocal(sum(map(_reciprocal, impedances)))

    def __str__(self) -> str:
        words = (f"({each})" if isinstance(each, Circuit) else str(each) for each in self.members)
        return f" in {'series' if self.joint == SERIES else 'parallel'} with ".join(words)


Load = Part | Circuit


def parse_load(text: str) -> Load:
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"the load {quoted(text)} is longer than {_LONGEST_TEXT} characters")
    try:
        return _parse(text.strip())
    except _Unreadable:
        raise InputError(
            f"the load {quoted(text)} is not a number or a circuit such as {_EXAMPLES}"
        ) from None


class _Unreadable(Exception):
    """A piece of the text is no load. The error then quotes the full text."""


def _parse(text: str) -> Load:
    if component := _COMPONENT.fullmatch(text):
        number, prefix, unit = component.groups()
        value = float(number) * 10.0 ** _POWERS[prefix.lower()]
        if not _SMALLEST <= value <= _LARGEST:
            limits = f"{_SMALLEST:g} to {_LARGEST:g} {unit.upper()}"
            raise InputError(f"{quoted(text)} in the load must be from {limits}")
        return Part(value, unit.upper())
    try:
        return Part(parse_ohms("the load", text))
    except InputError:
        return _parse_circuit(text)


def _parse_circuit(text: str) -> Load:
    joints = list(_outer_joints(text))
    if not joints:
        if text.startswith("(") and text.endswith(")"):
            return _parse(text[1:-1].strip())
        raise _Unreadable
    if len({joint[0] for joint in joints}) > 1:
        raise InputError(
            f"the load {quoted(text)} can be read in two ways: "
            "use brackets, as in (50+10pF)||1k or 50+(10pF||1k)"
        )
    starts = [0, *(joint.end() for joint in joints)]
    ends = [*(joint.start() for joint in joints), len(text)]
    pieces = (text[start:end].strip() for start, end in zip(starts, ends, strict=True))
    return Circuit(joints[0][0], tuple(map(_parse, pieces)))


def _outer_joints(text: str) -> Iterator[re.Match[str]]:
    """Find each + and || that is outside all brackets."""
    depth = 0
    for token in _TOKENS.finditer(text):
        depth += (token[0] == "(") - (token[0] == ")")
        if depth == 0 and token[0] in (SERIES, PARALLEL):
            yield token


def _reciprocal(values: Any) -> "Complexes":
    """Give 1/z, which turns a short circuit into an open one and back."""
    import numpy as np

    z = np.asarray(values, complex)
    with np.errstate(all="ignore"):
        return np.where(z == 0, np.inf, np.where(np.isinf(z), 0, 1 / z))
