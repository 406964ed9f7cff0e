"""Name the right command for a wrong guess. Each rule applies only to words that cannot work."""

import os
import re
import shlex
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from tabgen._files import PICTURES
from tabgen.cli.words import Words, sort_words, spellings_of
from tabgen.engine.functions import FUNCTIONS, names_of
from tabgen.tabulation.catalogue.contents import OF_INTEGRALS
from tabgen.tabulation.catalogue.names import PERIODS, is_name, period_name

_NUMBER = re.compile(r"-?(\d{1,9}\.?\d*|\.\d+)", re.A)
_PERIOD = re.compile(r"n(\d{1,6})", re.I | re.A)
_FUNCTIONS = {name.lower(): name for name in names_of(FUNCTIONS)}
_LIBRARIES = ("scipy", "mpmath", "gsl")
_A_DIPOLE = "antenna --dipole 20m --diameter 2mm --frequency 7MHz"
# What people type for a command, and the words that do it.
_OTHER_NAMES = {
    "list ls tables catalogue catalog print view": "show",
    "lookup value compute calc evaluate": "eval Si 1",
    "prove": "verify n04",
    "test compare": "check --library scipy --function Si",
    "generate gen make": "build",
    "convert page html": "export --out tables.html",
    "dipole monopole impedance swr gain pattern resonance": _A_DIPOLE,
    "version": "--version",
}
# Options that are spelt otherwise in this command.
_OTHER_OPTIONS = {
    ("antenna", "--length"): "give the length as --dipole, from tip to tip, or as --monopole",
    ("antenna", "--geometry"): "give --dipole LENGTH or --monopole HEIGHT",
    ("antenna", "--wavelength"): "give --frequency instead",
    ("eval", "--radians"): "radians need no option, as in `tabgen eval Si 1`",
    ("show", "--out"): "`tabgen export` writes a table's rows to a file",
    ("show", "--l-over-lambda"): "--rows chooses the arguments",
}
_EXPORTS = (".dat", ".xlsx", ".md", ".tex", ".html")
_TABLES = (".csv", ".parquet")
# For each command, the suffixes that its --out does not take, and what writes those.
_OTHER_FILES = {
    ("table", _EXPORTS): "write t.parquet, and convert it with `tabgen export t.parquet --out {}`",
    ("export", _TABLES): "`tabgen build NAME --out DIR` writes the catalogue's tables in that "
    "format, and `tabgen table --out {}` a table of your own",
    ("export", PICTURES): "`tabgen plot withheld --out {}` draws a figure",
    ("vectors", _EXPORTS): "`tabgen export vectors/si --out {}` writes that format",
    ("antenna", PICTURES): "a picture goes with --plot, --pattern or --along",
    ("current", PICTURES): "a picture goes with --plot",
}


def hint_for(commands: Mapping[str, Any], arguments: Sequence[str]) -> str | None:
    """Say what to type instead of these words, which were refused, if that is known."""
    name, *rest = arguments
    if name not in commands:
        return _for_unknown_command(commands, name, rest)
    words = sort_words(commands[name], rest)
    if words.unknown:
        return _for_unknown_option(commands, name, words.unknown)

    out = words.options.get("--out", [""])[-1]
    for (command, suffixes), hint in _OTHER_FILES.items():
        if command == name and Path(out).suffix.lower() in suffixes:
            return hint.format(shlex.quote(out))
    return _RULES[name](words) if name in _RULES else None


def _try(*words: str) -> str:
    return f"try `tabgen {shlex.join(words)}`"


def _for_unknown_command(commands: Mapping[str, Any], name: str, rest: list[str]) -> str | None:
    if name == "help":
        return _try(*(word for word in rest[:1] if word in commands), "--help")
    if name.lower() in _FUNCTIONS:
        return _try("eval", name, *(rest or ["1"]))
    if is_name(name):
        return _try("show", name, *rest)
    for names, words in _OTHER_NAMES.items():
        if name.lower() in names.split():
            return _try(*words.split())
    return None if name.startswith("-") else "`tabgen --help` lists the commands"


def _for_unknown_option(commands: Mapping[str, Any], name: str, option: str) -> str | None:
    if (name, option) in _OTHER_OPTIONS:
        return _OTHER_OPTIONS[name, option]
    owners = [f"`tabgen {each}`" for each in commands if option in spellings_of(commands[each])]
    return f"{option} is an option of {' and '.join(owners)}" if 0 < len(owners) <= 2 else None


def _table_with(function: str, argument: str | None) -> str | None:
    """Name a table of the catalogue that has this function, and this argument if one is given."""
    for name, functions in OF_INTEGRALS.items():
        if function in names_of(functions):
            return name
    if function.endswith(("_asym", "_printed")):
        return "asymptotic" if function.endswith("_asym") else None
    if argument is None or float(argument) <= PERIODS[0]:
        return "small"
    is_within = float(argument) <= PERIODS[-1] + 1
    return period_name(min(int(float(argument)), PERIODS[-1])) if is_within else None


def _for_names(command: str, words: Words) -> str | None:
    """Help with the names of tables, among which there may be a function or an argument."""
    strays = [word for word in words.arguments if not (is_name(word) or os.path.lexists(word))]
    tables = [word for word in words.arguments if word not in strays]
    numbers = [word for word in strays if _NUMBER.fullmatch(word)]
    functions = [_FUNCTIONS[word.lower()] for word in strays if word.lower() in _FUNCTIONS]

    if period := next(filter(None, map(_PERIOD.fullmatch, strays)), None):
        n = int(period[1])
        if n < PERIODS[0]:
            return f"l/λ from {n} to {n + 1} is in the table small: {_try(command, 'small')}"
        return _try("table", "--l-over-lambda", f"{n}:{n + 1}:0.001", "--out", f"n{n}.parquet")
    if not numbers and not functions:
        return None

    argument = numbers[0] if numbers else None
    if not tables and (holder := _table_with([*functions, "M"][0], argument)):
        tables = [holder]
    if not tables:
        return _try("eval", [*functions, "G0"][0], "--l-over-lambda", argument or "1")
    if command in ("build", "verify"):
        return _try(command, *tables)
    chosen = ["--functions", ",".join(functions)] if functions else []
    chosen += ["--rows", argument] if argument else []
    out = ["--out", *words.options.get("--out", ["t.md"])[-1:]] if command == "export" else []
    return _try(command, *tables, *chosen, *out)


def _for_show(words: Words) -> str | None:
    if hint := _for_names("show", words):
        return hint
    periods = [int(found[1]) for found in map(_PERIOD.fullmatch, words.arguments) if found]
    if not periods or len(periods) < len(words.arguments):
        return None

    function = _FUNCTIONS.get(words.options.get("--functions", [""])[-1].lower(), "M")
    if (holder := _table_with(function, None)) not in (None, "small"):
        return _try("show", str(holder), "--functions", function)
    rows = words.options.get("--rows", [""])[-1]
    if _NUMBER.fullmatch(rows) and float(rows) > 1 and int(float(rows)) not in periods:
        return _for_names("show", words._replace(arguments=[rows]))
    return None


def _for_export(words: Words) -> str | None:
    if "--out" in words.options or not words.arguments:
        return _for_names("export", words)
    *names, last = words.arguments
    if Path(last).suffix.lower() in _EXPORTS:
        return _try("export", *names, "--out", last)
    return _for_names("export", words) or _try("export", *words.arguments, "--out", "t.xlsx")


def _for_table(words: Words) -> str | None:
    if any(map(is_name, words.arguments)):
        return f"that table exists already: {_try('show', *filter(is_name, words.arguments))}"
    if words.arguments:
        return _try("table", "--radians", "0:1:0.1", "--functions", "Si", "--out", "-")
    return None if "--out" in words.options else "--out - prints the table"


def _for_eval(words: Words) -> str | None:
    function, *points = words.arguments or [""]
    in_wavelengths = words.options.get("--l-over-lambda", [])
    grid = ",".join(points or in_wavelengths[-1:])
    if is_name(function) and function.lower() not in _FUNCTIONS:
        return _try("show", function, *(["--rows", grid] if grid else []))
    if grid and not (points and in_wavelengths) and re.search("[:,]", function + grid):
        unit = "--radians" if points else "--l-over-lambda"
        listed = _try("table", unit, grid, "--functions", function, "--out", "-")
        return f"for several values, {listed}"
    return None


def _for_check(words: Words) -> str | None:
    given = words.arguments[0] if words.arguments else ""
    if os.path.lexists(given):
        return None
    if given.lower() in _FUNCTIONS:
        return _try("check", "--library", "scipy", "--function", given)
    if given.lower() in _LIBRARIES:
        function = words.options.get("--function", ["Si"])[-1]
        return _try("check", "--library", given.lower(), "--function", function)
    return f"to prove a table, {_try('verify', given)}" if is_name(given) else None


def _for_plot(words: Words) -> str | None:
    for word in map(str.lower, words.arguments):
        if word in ("g0", "q"):
            return _try("plot", f"{word}-short", f"{word}-long")
        if period := _PERIOD.fullmatch(word):
            return _try("plot", "g0-long", "q-long", "--n", str(int(period[1])))
    return None


_RULES: dict[str, Callable[[Words], str | None]] = {
    "show": _for_show,
    "export": _for_export,
    "build": lambda words: _for_names("build", words),
    "verify": lambda words: _for_names("verify", words),
    "table": _for_table,
    "eval": _for_eval,
    "check": _for_check,
    "plot": _for_plot,
    "antenna": lambda words: _try(*_A_DIPOLE.split()) if words.arguments else None,
}
