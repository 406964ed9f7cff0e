"""Hold a function to the reference, inside your own tests (docs/reference/check.md)."""

from tabgen.crosscheck.assertion import assert_accurate
from tabgen.crosscheck.references.declaration import Reference

__all__ = ["Reference", "assert_accurate"]
