"""The first step: the results to judge, from a file or from a function."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._floating_point import in_default_modes
from tabgen._progress import SILENT, Progress
from tabgen.crosscheck import diagnosis
from tabgen.crosscheck.arguments import Request, as_complex, choose_arguments, is_special_zero
from tabgen.crosscheck.calling.ledger import Called, Caller
from tabgen.crosscheck.completeness import missing_rows, missing_thorough_rows
from tabgen.crosscheck.selection import Codes, LeftOut, Selection, find_regions
from tabgen.crosscheck.subject import OUTSIDE_DOMAIN, REGIONS, SPECIAL, Rows, Samples, Subject
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import Format
from tabgen.reader.account import LineAccount
from tabgen.reader.options import Options
from tabgen.reader.reading import read_results
from tabgen.tabulation.read.recognising import is_decimal_table, is_own_vectors, results_hints
from tabgen.tabulation.vectors.complex_plane import joined


class Omissions(NamedTuple):
    """Every argument that was given, with its region, and which of them are left out."""

    x: NDArray[Any]
    regions: Codes
    selection: Selection
    outside_domain: NDArray[Any]
    left_out: LeftOut

    @property
    def rows(self) -> int:
        return len(self.x)

    @property
    def total(self) -> int:
        skipped = sum(self.left_out["skipped_regions"].values())
        return len(self.outside_domain) + self.left_out["outside_range"] + skipped


class FileFacts(NamedTuple):
    account: LineAccount
    # A sentence on rows that never came.
    missing: str | None
    # The results are the reference values of tabgen's own test vectors.
    is_own_vectors: bool


class Results(NamedTuple):
    subject: Subject
    source: str
    samples: Samples
    omissions: Omissions
    # These may explain errors, and become notes if there are any and nothing else does.
    caveats: Sequence[str] = ()
    # Sentences that a report always has, and sentences on faults that fail any check.
    notes: Sequence[str] = ()
    faults: Sequence[str] = ()
    # None for a function, whose arguments are tabgen's own choice.
    file: FileFacts | None = None
    request: Request = Request()
    # Calls a function that has answered arrays again, at these arguments one by one.
    call_with_scalars: Callable[[NDArray[Any]], Called] | None = None


def from_file(
    given: str,
    function: Function,
    form: Format,
    options: Options,
    request: Request,
    selection: Selection,
    progress: Progress,
) -> Results:
    options = options._replace(hints=results_hints(function))
    file = read_results(given, function, options, form, progress)
    subject = Subject(function, file.unit, form)
    x = form.as_array(file.numbers[0], keep_finite=True)
    if function.takes_complex:
        x = as_complex(form, joined(file.numbers[0], file.numbers[1]))
    got = form.as_array(file.numbers[-len(function.parts) :])

    regions = find_regions(subject, x, request.thorough)
    if request.special:
        regions[is_special_zero(subject, x)] = REGIONS.index(SPECIAL)
    judged, omissions = _select(subject, x, regions, selection, request.special)
    samples = Samples(x[judged], got[:, judged], regions[judged], {}, {})

    caveats = list(diagnosis.too_few_digits(form, file.printed))
    if is_decimal_table(file.names) and not form.is_decimal:
        caveats.append(diagnosis.DECIMAL_TABLE)
    notes = list(diagnosis.printed_in_a_wider_format(form, file.printed))

    is_own = is_own_vectors(function, file.names, file.result_names)
    facts = FileFacts(file.account, missing_rows(subject, x, selection), is_own)
    source = f"{file.source} ({file.summary})"
    faults = [missing_thorough_rows(subject, x, selection)] if request.thorough else []
    if request.special and REGIONS.index(SPECIAL) not in regions:
        faults.append("The file has none of the arguments that --special asks for.")
    return Results(
        subject, source, samples, omissions, caveats, notes, [*filter(None, faults)], facts, request
    )


def from_calls(
    call: Caller,
    subject: Subject,
    request: Request,
    selection: Selection,
    progress: Progress,
) -> Results:
    x, regions = choose_arguments(subject, request, selection)
    judged, omissions = _select(subject, x, regions, selection, request.special)
    x, regions = x[judged], regions[judged]

    called = _out_of_order(call, subject, x, request.scalar, progress)
    samples = Samples(x, called.got, regions, called.raised, called.unanswered)
    again = partial(call, subject, scalar=True, progress=SILENT) if called.took_arrays else None
    return Results(
        subject,
        called.source,
        samples,
        omissions,
        notes=called.notes,
        faults=called.faults,
        request=request,
        call_with_scalars=again,
    )


def _out_of_order(
    call: Caller, subject: Subject, x: NDArray[Any], scalar: bool, progress: Progress
) -> Called:
    """Call with the arguments shuffled, so that code which loses their order is found out."""
    order, back = _shuffled(len(x))
    called = call(subject, x[order], scalar, progress)

    def in_order(by_call: dict[int, str]) -> dict[int, str]:
        return {int(order[place]): cause for place, cause in by_call.items()}

    return called._replace(
        got=called.got.take(back, axis=1),
        raised=dict(sorted(in_order(called.raised).items())),
        unanswered=in_order(called.unanswered),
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


@in_default_modes
def _select(
    subject: Subject, x: NDArray[Any], regions: Codes, selection: Selection, special: bool = False
) -> tuple[Any, Omissions]:
    """Give an index of the rows to judge. If that is all of them, it makes no copy."""
    wanted, left_out = selection.apply(subject, x, regions, special)
    is_outside = wanted & (regions == OUTSIDE_DOMAIN)
    judged = wanted & ~is_outside
    omissions = Omissions(x, regions, selection, x[is_outside], left_out)
    return slice(None) if judged.all() else judged, omissions
