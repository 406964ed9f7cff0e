"""The first step: get the results to judge, from a file or by calling code."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import InputError
from tabgen._common.files import base_name
from tabgen._common.progress import Progress
from tabgen.crosscheck.calling.call_log import Called, Caller
from tabgen.crosscheck.measure_exact import FAR, exact_argument
from tabgen.crosscheck.options import Options, Signature
from tabgen.crosscheck.regions import find_regions, vectors_behind
from tabgen.crosscheck.rows import Results
from tabgen.crosscheck.selection import LeftOut, select
from tabgen.engine.notation import Numeral
from tabgen.engine.number_formats import FLOAT64, hold, is_beyond_doubles
from tabgen.engine.pointwise import true_parts
from tabgen.reader import options as reader
from tabgen.reader.reading import ResultsInFile, read_results, read_two_files
from tabgen.tabulation.read.recognising import of_test_vectors
from tabgen.vectors.arrays import Rows, as_complex, joined
from tabgen.vectors.regions import Codes

# A result beyond the doubles must be this close to the true value, relatively.
_RIGHT_BEYOND_DOUBLES = Fraction(1, 2**50)
# Starts the user's code, and gives what calls it.
Code = Callable[[], AbstractContextManager[Caller]]


class ResultsFile(NamedTuple):
    name: str
    options: reader.Options
    # The file of the arguments, if this one has results alone.
    arguments: str | None = None


class Run(NamedTuple):
    """What a run of the code, or a file of its results, has given."""

    signature: Signature
    source: str
    # All the arguments, the results at those that are to be judged, and a count of the others.
    x: NDArray[Any]
    results: Results
    left_out: LeftOut
    # Sentences on how the code was called, and on what it did wrong with many arguments at once.
    notes: Sequence[str] = ()
    faults: Sequence[str] = ()
    file: ResultsInFile | None = None


def needing_no_start(call: Caller) -> Code:
    """Wrap code that can be called as it is: a program, or a function that is already loaded."""
    # A partial can be sent to a worker process, and a lambda cannot.
    return cast(Code, partial(nullcontext, call))


def read_arguments(
    given: str, signature: Signature, options: reader.Options, progress: Progress
) -> tuple[Signature, NDArray[Any]]:
    """Read a file of arguments to call at, and give the signature with their unit."""
    function, _, form = signature
    file = read_results(given, function, options._replace(holds="arguments"), form, progress)
    return signature._replace(unit=file.unit), _arguments_in(file, signature)


def _arguments_in(file: ResultsInFile, signature: Signature) -> NDArray[Any]:
    if signature.function.takes_complex:
        return as_complex(signature.format, joined(file.numbers[0], file.numbers[1]))
    return signature.format.as_array(file.numbers[0], keep_finite=True)


def from_file(
    given: ResultsFile, signature: Signature, options: Options, progress: Progress
) -> Run:
    """Read a file of results. The run has the unit that the file turns out to have."""
    function, _, form = signature
    how = given.options._replace(own_columns=of_test_vectors(function))
    if given.arguments is None:
        file = read_results(given.name, function, how, form, progress)
    else:
        file = read_two_files(given.arguments, given.name, function, how, form, progress)
    x, got = _arguments_in(file, signature), form.as_array(file.numbers[-len(function.parts) :])
    signature = Signature(function, file.unit, form)

    progress.start("finding regions")
    known = (each.of_a_check() for each in vectors_behind(signature, x, options.thorough))
    regions = find_regions(signature, x, *list(known)[::-1])
    is_judged, left_out = select(signature, x, regions, options)
    beyond = {row: parts for row, parts in file.beyond_doubles.items() if is_judged[row]}
    _refuse_wrong_results_beyond_doubles(signature, x, beyond)
    rows = slice(None) if is_judged.all() else is_judged
    results = Results(x[rows], got[:, rows], regions[rows])
    source = f"{base_name(file.source)} ({file.summary})"
    return Run(signature, source, x, results, left_out, file=file)


def from_calls(
    call: Caller,
    signature: Signature,
    x: NDArray[Any],
    regions: Codes,
    options: Options,
    progress: Progress,
) -> Run:
    """Call the code at those of the arguments that are not left out."""
    is_judged, left_out = select(signature, x, regions, options)
    rows = slice(None) if is_judged.all() else is_judged
    called = _call_shuffled(call, signature, x[rows], options.scalar, progress)
    _refuse_wrong_results_beyond_doubles(signature, x[rows], called.beyond_doubles)
    results = Results(x[rows], called.got, regions[rows], called.raised, called.unanswered)
    return Run(signature, called.source, x, results, left_out, called.notes, called.faults)


def _call_shuffled(
    call: Caller, signature: Signature, x: NDArray[Any], scalar: bool, progress: Progress
) -> Called:
    """Call with the arguments shuffled, so that code which loses their order is found out."""
    order, back = _shuffled(len(x))
    called = call(signature, x[order], scalar, progress)

    def by_row(by_call: Mapping[int, Any]) -> dict[int, Any]:
        return {int(order[place]): each for place, each in by_call.items()}

    return called._replace(
        got=called.got.take(back, axis=1),
        raised=dict(sorted(by_row(called.raised).items())),
        unanswered=by_row(called.unanswered),
        beyond_doubles=by_row(called.beyond_doubles),
    )


@lru_cache(maxsize=1)
def _shuffled(count: int) -> tuple[Rows, Rows]:
    """Give an order that is not the rising one, and its inverse."""
    # NumPy guarantees the sequence of this generator.
    order = np.random.RandomState(1944).permutation(count)
    if np.all(np.diff(order) > 0):
        order = order[::-1]
    back = np.empty_like(order)
    back[order] = np.arange(count)
    return order, back


def _refuse_wrong_results_beyond_doubles(
    signature: Signature, x: NDArray[Any], by_row: Mapping[int, Sequence[Numeral]]
) -> None:
    """Stop at a wrong result that is too large for a double, as it rounds to the right infinity."""
    function, _, form = signature
    for row, got in by_row.items() if form == FLOAT64 else ():
        argument = exact_argument(signature, x.item(row))
        if argument is None or not function.has_digits_at(argument):
            continue
        for found, true in zip(
            map(hold, got), true_parts(function, argument, 60) or (), strict=False
        ):
            is_hidden = is_beyond_doubles(found) and is_beyond_doubles(true) and abs(true) < FAR
            if is_hidden and abs(Fraction(found) / true - 1) > _RIGHT_BEYOND_DOUBLES:
                raise InputError(
                    f"the result at x = {x.item(row)!r} is too large for float64, where its error "
                    "cannot be measured: judge such results with --precision float80 or --digits"
                )
