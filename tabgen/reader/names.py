"""What the name of a column says: its role, and an argument's unit."""

import re
from typing import Literal

from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Unit
from tabgen.engine.functions import FUNCTIONS, Function

# In order of preference: beside l/λ, a column L is a rounded one.
ARGUMENT_KEYS = (
    *("loverlambdaexact", "loverlambda", "llambda", "lλ"),
    *("lexact", "x", "l", "radians", "argument", "arg", "xhex"),
)
RESULT_KEYS = ("result", "value", "got", "computed")
REAL, IMAGINARY = ("re", "real"), ("im", "imag", "imaginary")
ROW_LABEL_KEYS = ("", "index", "id", "row", "unnamed0", "indexlevel0")

_BRACKETS = re.compile(r"\(([^()]*+)\)|\[([^\[\]]*+)\]")
_NARROW = str.maketrans("（）［］／", "()[]/")
_WORD = re.compile(r"[A-Z]?[^\W_A-Z]+|[A-Z][A-Z\d]*(?![a-z])")

_LAMBDA = r"(?:λ|lambda|lam|wave.?lengths?|wl)"
_IN_WAVELENGTHS = re.compile(
    rf"[^\W_].*(?:[/_(\[,]|over|per|\bin\b)[\W_]*{_LAMBDA}0?(?:_exact|_digits)?[\W_]*(?:[(\[].*)?"
    rf"|[lh]\W*{_LAMBDA}|wavelengths"
)
_MENTIONS_LAMBDA = re.compile(r"λ|lambda|wave.?l|wellenl")
_TURN_OVER_LAMBDA = re.compile(rf"2\W*(?:π|pi).*/\W*{_LAMBDA}\W*$")
# A spreadsheet saves λ as "?" in a code page that lacks it.
_STRANGE = re.compile(r"[°º?\ufffd]|π|(?<![a-z])pi(?![a-z])")
_OTHER_UNITS = re.compile(
    r"deg(?:ree)?s?|grad|gon|turns?|cycles?|revs?|mrad|[kcm]?m|met(?:er|re)s?|f(?:ee)?t|[kmg]?hz"
)
_NO_UNIT = re.compile(
    r"(?:in )?(?:rad(?:ian)?s?)?|[-–—1]|none|dimensionless|unitless|exact|hex|input|arg(?:ument)?"
    r"|double|single|float(?:32|64)?|decimal|x|[kκ]\W?[lh]"
)

_OF_A_RESULT = re.compile(
    r"actual|my\w*|mine|ours?|own|got|comp(?:uted)?|calc\w*|res(?:ults?)?|val(?:ues?)?|out(?:put)?"
    r"|test(?:ed)?|approx\w*|impl\w*|measured|observed|candidate|new"
)
_OF_SOMETHING_ELSE = re.compile(
    r"\w*err(?:ors?)?|\w*diff\w*|delta|δ|ulps?|resid\w*|tol\w*|dev\w*|abs|rel|cond\w*|bound|sigma"
    r"|uncertainty|digits|ref(?:erence)?|expected|exact|true|truth|want(?:ed)?|nearest"
    r"|t|time\w*|elapsed|duration|runtime|s|secs?|seconds|[mµun]s|cycles|cpu|speed"
    r"|mag\w*|modulus|phase|angle|weight|step|offset|n|terms|iter\w*|count|notes?|comments?"
)


def key_of(name: str) -> str:
    """`Re G0(L)` and `re_g0` alike, and `x [rad]` as `x`."""
    return "".join(filter(str.isalnum, _BRACKETS.sub("", name.translate(_NARROW)).lower()))


def _words(name: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(name)]


def unit_of(name: str) -> Unit | Literal["other"]:
    """The unit of a column of arguments: radians, unless its name says something else."""
    text = " ".join(name.translate(_NARROW).lower().split())
    if _TURN_OVER_LAMBDA.search(text):
        return RADIANS
    notes = ["".join(groups).strip() for groups in _BRACKETS.findall(text)]
    words = _words(name)
    if _STRANGE.search(text) or any(map(_OTHER_UNITS.fullmatch, words[1:])):
        return "other"
    if _IN_WAVELENGTHS.fullmatch(text):
        return "other" if any(note.startswith("rad") for note in notes) else L_OVER_LAMBDA
    is_other = _MENTIONS_LAMBDA.search(text) or text.startswith("deg")
    return "other" if is_other or not all(map(_NO_UNIT.fullmatch, notes)) else RADIANS


def mentions_unit(title: str) -> bool:
    """Whether a line of prose speaks of wavelengths or of degrees."""
    text = title.lower()
    return bool(_MENTIONS_LAMBDA.search(text) or re.search(r"°|\bdeg(?:rees)?\b", text))


def is_unit(text: str) -> bool:
    """Whether this could stand under a column's name as its unit."""
    text = text.lower().strip("()[] ")
    patterns = (_NO_UNIT, _OTHER_UNITS, re.compile(rf"°|(?:[lh]/)?{_LAMBDA}"))
    return text not in ("x", "1") and any(pattern.fullmatch(text) for pattern in patterns)


def is_argument(name: str) -> bool:
    """One of the usual names, perhaps with a unit after it, or any length in wavelengths."""
    first, *rest = _words(_BRACKETS.sub("", name)) or [""]
    has_unit = first in ARGUMENT_KEYS and len(rest) in (1, 2) and is_unit(" ".join(rest))
    return key_of(name) in ARGUMENT_KEYS or has_unit or unit_of(name) == L_OVER_LAMBDA


def is_known(name: str) -> bool:
    return is_argument(name) or key_of(name) in RESULT_KEYS or function_named(name) is not None


def function_named(name: str) -> Function | None:
    key = key_of(name)
    for function in FUNCTIONS:
        stem = key_of(function.name)
        if key in (stem, f"{stem}re", f"{stem}im", f"re{stem}", f"im{stem}"):
            return function
    return None


def whole_keys(function: Function) -> set[str]:
    return {key_of(function.name), *RESULT_KEYS}


def part_keys(function: Function, *spellings: str) -> set[str]:
    stems = (*whole_keys(function), "")
    return {key for stem in stems for part in spellings for key in (stem + part, part + stem)}


def is_something_else(name: str, function: Function) -> bool:
    """Whether the name rules out that this column holds results for the function."""
    words = _words(name)
    others = {key_of(each.name) for each in FUNCTIONS if each != function}
    return (
        is_argument(name)
        or key_of(name) in ROW_LABEL_KEYS
        or function_named(name) not in (None, function)
        or any(_OF_SOMETHING_ELSE.fullmatch(word) or word in others for word in words)
    )


def may_be_result(name: str, function: Function) -> bool:
    stem = key_of(function.name)
    return any(word == stem or _OF_A_RESULT.fullmatch(word) for word in _words(name))
