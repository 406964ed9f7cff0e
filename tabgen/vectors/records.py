"""Each test vector with all that a test suite needs, in the number format under test."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from tabgen._common.errors import PrecisionError
from tabgen._common.progress import Progress
from tabgen._common.workers import Workers
from tabgen.engine.arguments import Argument, complex_argument
from tabgen.engine.external import LackError
from tabgen.engine.number_formats import Format, Held, hexadecimal
from tabgen.engine.pointwise import Split, split_value
from tabgen.tabulation.layout import COMPLEX_ARGUMENT, vectors_layout
from tabgen.vectors.sets import Vectors

_DIGITS = 40
# Fewer rows than this are done before a worker could start.
_BATCH_ROWS = 2000


class Record(NamedTuple):
    # The argument, or its two parts.
    x: tuple[Held, ...]
    region: str
    parts: list[Split]


def hex_text(number: Held) -> str:
    return number.hex() if isinstance(number, float) else hexadecimal(number)


def argument_names(vectors: Vectors) -> tuple[str, ...]:
    if vectors.function.takes_complex:
        return COMPLEX_ARGUMENT
    return (vectors_layout((), vectors.unit).argument,)


def compute_records(
    vectors: Vectors, form: Format, workers: Workers, progress: Progress
) -> Iterator[Record]:
    """Compute each number afresh, as one derived from a table's doubles would be rounded twice."""
    pairs = vectors.listed().pairs()
    progress.start("rows", len(pairs))
    tasks = (
        (vectors, form, pairs[first : first + _BATCH_ROWS])
        for first in range(0, len(pairs), _BATCH_ROWS)
    )
    for batch in workers.map(_batch_of_records, tasks):
        yield from batch
        progress.advance(len(batch))


def _batch_of_records(task: tuple[Vectors, Format, list[tuple[Any, str]]]) -> list[Record]:
    vectors, form, pairs = task
    return [_record(vectors, form, x, region) for x, region in pairs]


def _record(vectors: Vectors, form: Format, x: Any, region: str) -> Record:
    is_complex = isinstance(x, complex)
    argument = complex_argument(x) if is_complex else Argument(Fraction(x), vectors.unit)
    try:
        parts = split_value(vectors.function, argument, _DIGITS, form)
    except LackError:
        raise PrecisionError(
            f"the reference does not decide {_DIGITS} digits at x = {x}: narrow the domain"
        ) from None
    return Record((x.real, x.imag) if is_complex else (x,), region, parts)
