"""A load as people write it: 50, 50+20j, 10pF, 50+10pF in series, or 1Meg||10pF in parallel."""

import re
from collections.abc import Iterator

from tabgen._common.errors import InputError, quoted
from tabgen.antenna._circuits import PARALLEL, SERIES, Circuit, Load, Part
from tabgen.antenna._quantities import ohms_in_words, parse_ohms, with_prefix

# A capital M could mean mega or, as in SPICE, milli. So it is no prefix here.
_COMPONENT = re.compile(r"((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?) ?([fpPnNuUµμm]?)([FfHh])")
_POWERS = {"f": -15, "p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "": 0}
# The plus of an exponent joins nothing.
_TOKENS = re.compile(r"[()]|\|\||(?<![\d.][eE])\+")
_SMALLEST, _LARGEST = 1e-30, 1e30
_LONGEST_TEXT = 200
_EXAMPLES = "50, 1k, 50+20j, 10pF, 2.2uH, 50+10pF or 1Meg||10pF"


def in_words(load: Load) -> str:
    if isinstance(load, Circuit):
        words = (
            f"({in_words(each)})" if isinstance(each, Circuit) else in_words(each)
            for each in load.members
        )
        return f" in {'series' if load.joint == SERIES else 'parallel'} with ".join(words)
    if load.follows_frequency:
        return with_prefix(load.value.real, load.unit)
    return ohms_in_words(load.value)


def parse_load(text: str, name: str = "the load") -> Load:
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"{name} {quoted(text)} is longer than {_LONGEST_TEXT} characters")
    try:
        return _parse(text.strip(), name)
    except _Unreadable:
        raise InputError(
            f"{name} {quoted(text)} is not a number or a circuit such as {_EXAMPLES}"
        ) from None


class _Unreadable(Exception):
    """A piece of the text is no load. The error then quotes the full text."""


def _parse(text: str, name: str) -> Load:
    if component := _COMPONENT.fullmatch(text):
        number, prefix, unit = component.groups()
        value = float(number) * 10.0 ** _POWERS[prefix.lower()]
        if not _SMALLEST <= value <= _LARGEST:
            limits = f"{_SMALLEST:g} to {_LARGEST:g} {unit.upper()}"
            raise InputError(f"{quoted(text)} in {name} must be from {limits}")
        return Part(value, unit.upper())
    try:
        return Part(parse_ohms(name, text))
    except InputError:
        return _parse_circuit(text, name)


def _parse_circuit(text: str, name: str) -> Load:
    joints = list(_outer_joints(text))
    if not joints:
        if text.startswith("(") and text.endswith(")"):
            return _parse(text[1:-1].strip(), name)
        raise _Unreadable
    if len({joint[0] for joint in joints}) > 1:
        raise InputError(
            f"{name} {quoted(text)} can be read in two ways: "
            "use brackets, as in (50+10pF)||1k or 50+(10pF||1k)"
        )
    starts = [0, *(joint.end() for joint in joints)]
    ends = [*(joint.start() for joint in joints), len(text)]
    pieces = (text[start:end].strip() for start, end in zip(starts, ends, strict=True))
    return Circuit(joints[0][0], tuple(_parse(piece, name) for piece in pieces))


def _outer_joints(text: str) -> Iterator[re.Match[str]]:
    """Find each + and || that is outside all brackets."""
    depth = 0
    for token in _TOKENS.finditer(text):
        depth += (token[0] == "(") - (token[0] == ")")
        if depth == 0 and token[0] in (SERIES, PARALLEL):
            yield token
