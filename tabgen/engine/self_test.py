"""What the self-tests of the fast paths share: the stored answers, and the one warning.

A bound holds only if NumPy, numba and the processor do as the code assumes. So a fast path must
reproduce some stored answers before it is trusted.
"""

import json
import threading
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path

from tabgen.engine.arguments import Unit
from tabgen.engine.functions import Function

ANSWERS = Path(__file__).with_name("answers.json")
ANSWER_DIGITS = 40
# Taken by the first warning, and never released.
_WARNED = threading.Lock()


def answer_key(function: Function, unit: Unit, argument: str) -> str:
    return f"{function.name}({unit}={argument})"


def stored_answer(function: Function, unit: Unit, argument: str) -> list[str]:
    """Give the digits of each part, or "inf" or "0.0" where the function has none."""
    return _answers()[answer_key(function, unit, argument)]


@cache
def _answers() -> dict[str, list[str]]:
    answers: dict[str, list[str]] = json.loads(ANSWERS.read_bytes())
    return answers


def fault_found_by(
    passes: Callable[[], bool], subject: str, passed_on: type[Exception]
) -> str | None:
    """Run a self-test, and describe its failure. `passed_on` is an error with its own remedy."""
    try:
        cause = None if passes() else "it gave a wrong value"
    except (passed_on, MemoryError):
        raise
    except Exception as error:
        cause = f"it raised {type(error).__name__}"
    return cause and (
        f"{subject} failed its self-test on this machine, as {cause}. tabgen takes the exact path "
        "instead, so its values are right but slow to come"
    )


def warn_once(fault: str) -> None:
    """Warn of the first failed self-test in this process. One cause usually fails them all."""
    if _WARNED.acquire(blocking=False):
        warnings.warn(fault, RuntimeWarning, stacklevel=1)
