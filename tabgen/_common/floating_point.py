"""Keep tabgen's doubles right in a process whose floating-point modes another library has changed.

A library linked with -ffast-math makes its process flush subnormal numbers to zero, and interval
libraries change the direction of rounding. Both modes belong to a thread.
"""

import ctypes
import functools
import os
import struct
import sys
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from tabgen._common.errors import PrecisionError

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

# From its bits, as arithmetic at import could already flush it.
_SUBNORMAL: float = struct.unpack("<d", struct.pack("<q", 1 << 40))[0]
_HUGE, _TINY = 2.0**1000, 2.0**-60
# Larger than C's fenv_t on any platform.
_ENVIRONMENT_BYTES = 256
# C's FE_DFL_ENV, on these processors in both glibc and musl. On PowerPC it is a real address.
_DEFAULT_ENVIRONMENT = -1
_KNOWN_PROCESSORS = ("x86_64", "i686", "aarch64", "riscv64")


def changed_mode() -> str | None:
    """Describe how this thread's arithmetic differs from IEEE's default; None if it does not."""
    if _SUBNORMAL * 0.5 * _HUGE == 0:
        return "flushes subnormal numbers to zero"
    if 1 + _TINY != 1 or 1 - _TINY != 1:
        return "does not round to nearest"
    return None


def in_default_modes(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Run a function in the default modes, and then put back the caller's."""

    @functools.wraps(function)
    def guarded(*arguments: Parameters.args, **options: Parameters.kwargs) -> Result:
        if changed_mode() is None:
            return function(*arguments, **options)
        restore = _set_default_modes()
        try:
            if mode := changed_mode():
                raise PrecisionError(
                    f"another library has changed this process so that it {mode}, and tabgen "
                    "cannot undo that here: run tabgen in a process without that library"
                )
            return function(*arguments, **options)
        finally:
            restore()

    return guarded


def _set_default_modes() -> Callable[[], object]:
    """Set the default floating-point modes, and return a function that restores the old ones.

    Where it is not known how to set them, nothing is changed.
    """
    if sys.platform != "linux" or os.uname().machine not in _KNOWN_PROCESSORS:
        return lambda: None
    library, saved = ctypes.CDLL(None), ctypes.create_string_buffer(_ENVIRONMENT_BYTES)
    if not hasattr(library, "fegetenv") or library.fegetenv(saved) != 0:
        return lambda: None
    library.fesetenv(ctypes.c_void_p(_DEFAULT_ENVIRONMENT))
    return lambda: library.fesetenv(saved)
