"""Notice an option that was given twice, as only its last value counts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any

# These take a list with commas.
_LISTS = ("--frequency", "--wavelength", "--length", "--functions", "--n")


def repeated_options(command: Any, words: Sequence[str]) -> Iterator[str]:
    """Give a sentence for each option that has several values."""
    for name, given in _values_by_option(command, words).items():
        if len(set(given)) > 1:
            sentence = f"{name} was given {len(given)} times, and only the last counts: {given[-1]}"
            if name in _LISTS and not any(":" in value for value in given):
                sentence += f"; for all of them, write {name} {','.join(given)}"
            yield sentence


def _values_by_option(command: Any, words: Sequence[str]) -> dict[str, list[str]]:
    """Collect the values of the options that are meant to have one."""
    options = (item for item in command.params if item.param_type_name == "option")
    by_spelling = {spelling: each for each in options for spelling in each.opts if not each.is_flag}
    values: dict[str, list[str]] = defaultdict(list)
    rest = takewhile(lambda word: word != "--", words)
    for word in rest:
        spelling, is_joined, value = word.partition("=")
        if not word.startswith("--"):
            spelling, is_joined, value = word[:2], word[2:], word[2:]
        if option := by_spelling.get(spelling):
            given = value if is_joined else next(rest, "")
            if not option.multiple:
                values[option.opts[0]].append(given)
    return values
