"""The exceptions that tabgen raises, and help with their wording."""

from importlib import import_module
from types import ModuleType


class TabgenError(ValueError):
    """Base of every error that tabgen raises on purpose."""


class InputError(TabgenError):
    """An argument is malformed, outside the domain, or past a stated limit."""


class LimitError(InputError):
    """A size is past a limit of the antenna's models, as it may be if its unit was mistaken."""


class PoleError(TabgenError):
    """The function is infinite at this argument."""


class PrecisionError(TabgenError):
    """A rounding is undecided at the highest precision, or this machine's arithmetic is faulty."""


class FileError(TabgenError):
    """A file cannot be read or written, or does not hold what it should."""


class WorkerError(TabgenError):
    """A worker process died, or the executor or cluster was lost."""


class MissingExtraError(TabgenError, ImportError):
    """An optional dependency is not installed."""


def require_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or name the extra that provides it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"cannot import {module}: install the extra hallen-tabgen[{extra}], "
            f"from a checkout with: pip install '.[{extra}]'"
        ) from error


def quoted(value: object) -> str:
    """Quote a user's value, shortened to fit a one-line message."""
    try:
        text = repr(value)
    except ValueError:  # Python refuses to print an integer of over 4300 digits.
        return "a number of thousands of digits"
    return text if len(text) <= 60 else f"{text[:45]}...{text[-12:]}"


def printable(text: str) -> str:
    """Escape line ends, and anything else in the text that a terminal would obey."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, such as "1 row" or "2 rows"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
