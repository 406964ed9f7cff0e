"""Say so if an option was given twice, as the first value is then dropped."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

# These take a list with commas.
_LISTS = ("--frequency", "--wavelength", "--length", "--functions", "--n")


def repeated_options(command: Any, words: Sequence[str]) -> Iterator[str]:
    """Give a sentence for each option that has several values in a command's words."""
    names = {
        spelling: option.opts[0]
        for option in command.params
        if option.param_type_name == "option" and not (option.is_flag or option.multiple)
        for spelling in option.opts
    }
    values: dict[str, list[str]] = defaultdict(list)
    rest = iter(words)
    for word in rest:
        if word == "--":
            break
        if word.startswith("--"):
            spelling, is_joined, value = word.partition("=")
        else:
            spelling, is_joined, value = word[:2], word[2:], word[2:]
        if spelling in names:
            values[names[spelling]].append(value if is_joined else next(rest, ""))

    for name, given in values.items():
        if len(set(given)) > 1:
            sentence = f"{name} was given {len(given)} times, and only the last counts: {given[-1]}"
            if name in _LISTS and not any(":" in value for value in given):
                sentence += f"; for all of them, write {name} {','.join(given)}"
            yield sentence
