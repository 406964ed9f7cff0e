"""A `cached_property` that never makes one thread wait for another.

Python 3.11's has a lock for each property, which all instances of the class share. Two threads that
read nested properties in different orders then wait for ever. Python 3.12 has no such lock.
"""

import contextlib
import functools
import sys
from typing import TYPE_CHECKING

__all__ = ["cached_property"]

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property
else:

    class cached_property(functools.cached_property):
        def __init__(self, method: object) -> None:
            super().__init__(method)
            self.lock = contextlib.nullcontext()
