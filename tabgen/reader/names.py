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
# In `Re(z)` the brackets hold the name itself, and not a unit or an argument.
_PART_OF = re.compile(r"(re|real|im|imag) ?[(\[](.+)[)\]]")
_NARROW = str.maketrans("（）［］／", "()[]/")
_WORD = re.compile(r"[A-Z]?[^\W_A-Z]+|[A-Z][A-Z\d]*(?![a-z])")

_LAMBDA = r"(?:λ|lambda|lam|wave.?lengths?|wl)"
_IN_WAVELENGTHS = re.compile(
    rf"[^\W_].*(?:[/_(\[,]|over|per|\bin\b)[\W_]*{_LAMBDA}0?(?:_exact|_digits|_hex)?[\W_]*(?:[(\[].*)?"
    rf"|[lh]\W*{_LAMBDA}|wavelengths"
)
_MENTIONS_LAMBDA = re.compile(r"λ|lambda|wave.?l|wellenl")
_TURN_OVER_LAMBDA = re.compile(rf"2\W*(?:π|pi).*/\W*{_LAMBDA}\W*$")
# A spreadsheet saves λ as "?" in a code page that lacks it.
_STRANGE = re.compile(r"[°º?\ufffd]|π|(?<![a-z])pi(?![a-z])")
# Bytes that are not UTF-8 may be a λ or a °, unless they are within a word.
_LOST_LETTERS = re.compile(r"(?<=[a-z])\ufffd+(?=[a-z])")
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
# The patterns below are matched against a whole name, as its words in lower case with spaces.
_LABEL = re.compile(
    r"(?:\w+ )?(?:name|label|id|note|comment|remark|description|message|status|kind|type|tag)s?"
    r"|(?:test ?)?(?:case|name|id|no)|desc|msg|text|info|title|category|class|group|set|suite"
    r"|region|regime|range|domain|branch|path|method|algo(?:rithm)?|variant|mode|source|origin"
    r"|func(?:tion)?|fn|routine|lib(?:rary)?|language|backend|compiler|platform|host|machine"
    r"|device|version|precision|dtype|format|units?|date|timestamp|verdict|flags?|ok|pass(?:ed)?"
    r"|valid|converged|pole|why|reason|run|sample|point|line|nr|number"
)
_REFERENCE = r"ref(?:erence)?|expect(?:ed)?|exact|true|truth|want(?:ed)?|nearest|gold(?:en)?|oracle"
_ERROR = (
    r"(?:(?:abs(?:olute)?|rel(?:ative)?|max|est(?:imated)?|std|ulps?|signed) ?)*"
    r"(?:err(?:ors?)?|diff(?:erence)?|ulps?|resid(?:ual)?|tol(?:erance)?|uncertainty)"
    r"(?: ?(?:in )?(?:abs|rel|est(?:imate)?|bound|ulps?|pct|percent))*"
)
_SECONDS = r"s|secs?|seconds|[mµun]s|(?:milli|micro|nano)seconds"
_TIME = (
    r"(?:(?:cpu|wall|run|elapsed|eval|total|mean) ?)*(?:timing|time|elapsed|duration|cycles)"
    rf"(?: (?:in )?(?:{_SECONDS}))?(?: per (?:call|op|eval))?"
)
# These may also stand beside the function's name, as in `Si_err`.
_ABOUT_A_RESULT = re.compile(rf"{_ERROR}|{_TIME}|(?:correct )?digits|cond(?:ition)?(?: number)?")
_POLAR = re.compile(r"abs|mag(?:nitude)?|modulus|phase|angle")
# These may not: `Si_dev` could be the results of a new version.
_ON_ITS_OWN = re.compile(
    r"\w+ (?:err|error|time|digits)"
    rf"|(?:(?:t|cpu|wall) )?(?:{_SECONDS})(?: per (?:call|op|eval))?|t|speed"
    r"|(?:(?:n|num) ?)?(?:terms|iter(?:ation)?s?|eval(?:uation)?s?|calls|steps?|bits)"
    r"|count|order|seed|[nijk]|delta|δ|dev(?:iation)?|bound|sigma|rel|weight|offset"
    rf"|{_POLAR.pattern}"
)
_OF_A_REFERENCE = re.compile(rf"(?:{_REFERENCE})(?: (?:value|result|output|y))?|y (?:{_REFERENCE})")


def key_of(name: str) -> str:
    """Reduce a name to its key, so that `Re G0(L)` equals `re_g0`, and `x [rad]` equals `x`."""
    text = name.translate(_NARROW).lower()
    if part := _PART_OF.fullmatch(text):
        text = part[1] + part[2]
    return "".join(filter(str.isalnum, _BRACKETS.sub("", text)))


def _words(name: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(name)]


def unit_of(name: str) -> Unit | Literal["other"]:
    """Give the unit of a column of arguments: radians, unless its name says something else."""
    text = _LOST_LETTERS.sub("", " ".join(name.translate(_NARROW).lower().split()))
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
    """Say whether a line of prose speaks of wavelengths or of degrees."""
    text = title.lower()
    return bool(_MENTIONS_LAMBDA.search(text) or re.search(r"°|\bdeg(?:rees)?\b", text))


def is_unit(text: str) -> bool:
    """Say whether this could stand under a column's name as its unit."""
    text = text.lower().strip("()[] ")
    patterns = (_NO_UNIT, _OTHER_UNITS, re.compile(rf"°|(?:[lh]/)?{_LAMBDA}"))
    return text not in ("x", "1") and any(pattern.fullmatch(text) for pattern in patterns)


def is_argument(name: str) -> bool:
    """Say whether this is a usual name for an argument, or one for a length in wavelengths."""
    first, *rest = _words(_BRACKETS.sub("", name)) or [""]
    has_unit = first in ARGUMENT_KEYS and len(rest) in (1, 2) and is_unit(" ".join(rest))
    is_named = key_of(name) in ARGUMENT_KEYS or is_argument_part(name, *REAL)
    return is_named or has_unit or unit_of(name) == L_OVER_LAMBDA


def is_known(name: str) -> bool:
    is_usual = key_of(name) in (*RESULT_KEYS, "input", "output")
    return is_usual or is_argument(name) or function_named(name) is not None


def function_named(name: str) -> Function | None:
    key = key_of(name)
    for function in FUNCTIONS:
        stem = key_of(function.name)
        if key in (stem, f"{stem}re", f"{stem}im", f"re{stem}", f"im{stem}"):
            return function
    return None


def value_keys(function: Function) -> set[str]:
    return {key_of(function.name), *RESULT_KEYS}


def part_keys(function: Function, *spellings: str) -> set[str]:
    stems = (*value_keys(function), "f", "")
    return {key for stem in stems for part in spellings for key in (stem + part, part + stem)}


def is_label(name: str) -> bool:
    """Say whether the name is that of a label for the row, such as `case` or `note`."""
    return key_of(name) in ROW_LABEL_KEYS or _LABEL.fullmatch(" ".join(_words(name))) is not None


def is_auxiliary(name: str, function: Function | None) -> bool:
    """Say whether the whole name is that of an error, a time, a count or the like."""
    rest = _without_function(name, function)
    is_polar = function and function.is_complex and _POLAR.fullmatch(rest)
    is_alone = _ON_ITS_OWN.fullmatch(_without_function(name, None))
    return bool(_ABOUT_A_RESULT.fullmatch(rest) or is_polar or is_alone)


def is_vague(name: str) -> bool:
    """Say whether a name of a label, a time or a count could also be given to results."""
    text = _without_function(name, None)
    is_word = " " not in text and not _POLAR.fullmatch(text)
    return is_label(name) or bool(is_word and _ON_ITS_OWN.fullmatch(text))


def is_reference(name: str, function: Function | None) -> bool:
    """Say whether the whole name is that of the values which results are compared with."""
    return _OF_A_REFERENCE.fullmatch(_without_function(name, function)) is not None


def _without_function(name: str, function: Function | None) -> str:
    """Give a name's words without the function's own and those of its parts: `err` for `Si_err`."""
    own = {*REAL, *IMAGINARY, "of", *(_words(function.name) if function else ())}
    words = _words(_BRACKETS.sub("", name.translate(_NARROW)))
    return " ".join(word for word in words if word not in own)


def is_something_else(name: str, function: Function) -> bool:
    """Say whether the whole name rules out that this column holds results for the function."""
    if (
        is_argument(name)
        or is_label(name)
        or is_argument_part(name.removesuffix("_hex"), *REAL, *IMAGINARY)
    ):
        return True
    # An error or a reference may be that of another function, as in `Ci_err`.
    others = (each for each in FUNCTIONS if key_of(each.name) in key_of(name))
    if any(is_auxiliary(name, each) or is_reference(name, each) for each in (function, *others)):
        return True
    return (other := function_named(name)) is not None and other.name != function.name


def is_argument_part(name: str, *spellings: str) -> bool:
    """Say whether it names one part of a complex argument, as `x_re` and `Im z` do."""
    keys = ((stem + part, part + stem) for stem in ("x", "z", "arg") for part in spellings)
    return any(key_of(name) in pair for pair in keys)


def may_be_result(name: str, function: Function) -> bool:
    stem = key_of(function.name)
    return any(word == stem or _OF_A_RESULT.fullmatch(word) for word in _words(name))
