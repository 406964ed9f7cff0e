"""Sort a command's words into options and arguments, also where the command refuses them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

# These take a list with commas.
_LISTS = ("--frequency", "--wavelength", "--length", "--functions", "--n")


class Words(NamedTuple):
    # The values of each option that takes one, in their order.
    options: dict[str, list[str]]
    arguments: list[str]
    # The first option that the command does not have.
    unknown: str | None


def spellings_of(command: Any) -> dict[str, Any]:
    """Give a command's options by each of their spellings."""
    options = (item for item in command.params if item.param_type_name == "option")
    return {spelling: option for option in options for spelling in option.opts}


def sort_words(command: Any, words: Sequence[str]) -> Words:
    options: dict[str, list[str]] = defaultdict(list)
    known, arguments, rest = spellings_of(command), [], iter(words)
    for word in rest:
        if word == "--":
            arguments += list(rest)
        elif not re.match(r"--?[a-zA-Z]", word):
            arguments.append(word)
        else:
            spelling, is_joined, value = word.partition("=")
            if not word.startswith("--"):
                spelling, is_joined, value = word[:2], word[2:], word[2:]
            if spelling not in known:
                return Words(dict(options), arguments, spelling)
            if not known[spelling].is_flag:
                options[known[spelling].opts[0]].append(value if is_joined else next(rest, ""))
    return Words(dict(options), arguments, None)


def repeated_options(command: Any, words: Sequence[str]) -> Iterator[str]:
    """Give a sentence for each option that has several values, of which only the last counts."""
    for name, given in sort_words(command, words).options.items():
        if len(set(given)) > 1 and not spellings_of(command)[name].multiple:
            sentence = f"{name} was given {len(given)} times, and only the last counts: {given[-1]}"
            if name in _LISTS and not any(":" in value for value in given):
                sentence += f"; for all of them, write {name} {','.join(given)}"
            yield sentence
