"""The first step: the results to judge, from a file or from a function."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._files import base_name
from tabgen._floating_point import in_default_modes
from tabgen._progress import SILENT, Progress
from tabgen.crosscheck.arguments import Request, as_complex, choose_arguments, is_special_zero
from tabgen.crosscheck.calling.ledger import Called, Caller
from tabgen.crosscheck.lost_rows import may_be_vectors, missing_rows, missing_thorough_rows
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.regions import LeftOut, Selection, find_regions
from tabgen.crosscheck.report import notes as diagnosis
from tabgen.crosscheck.rows import (
    OUTSIDE_DOMAIN,
    REGIONS,
    SPECIAL,
    UNDECIDED,
    WITHOUT_VALUE,
    Codes,
    Flags,
    Results,
    Rows,
    Signature,
    places_among,
)
from tabgen.crosscheck.selection import wanted_rows
from tabgen.engine.external import External
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import Format
from tabgen.reader.account import LineAccount
from tabgen.reader.options import Options
from tabgen.reader.reading import ResultsInFile, read_results, read_two_files
from tabgen.tabulation.read.recognising import is_decimal_table, is_own_vectors, results_hints
from tabgen.tabulation.vectors.complex_plane import joined


class Omissions(NamedTuple):
    """Every argument that was given, with its region, and which of them are left out."""

    x: NDArray[Any]
    regions: Codes
    selection: Selection
    outside_domain: NDArray[Any]
    left_out: LeftOut
    is_judged: Flags
    # The arguments at which a user's reference has no value.
    without_value: NDArray[Any] = np.empty(0)

    @property
    def rows(self) -> int:
        return len(self.x)

    @property
    def total(self) -> int:
        skipped = sum(self.left_out["skipped_regions"].values())
        unjudged = len(self.outside_domain) + len(self.without_value)
        return unjudged + self.left_out["outside_range"] + skipped


class FileFacts(NamedTuple):
    account: LineAccount
    # A sentence on rows that never came.
    missing: str | None
    # The results are the reference values of tabgen's own test vectors.
    is_own_vectors: bool


class Run(NamedTuple):
    signature: Signature
    source: str
    samples: Results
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


class ResultsFile(NamedTuple):
    name: str
    options: Options
    # The file of the arguments, if this one has results alone.
    arguments: str | None = None


def read_arguments(
    given: str, signature: Signature, options: Options, progress: Progress
) -> tuple[Signature, NDArray[Any]]:
    """Read a file of arguments to call at, and give the signature with their unit."""
    function, _, form = signature
    file = read_results(given, function, options._replace(holds="arguments"), form, progress)
    return signature._replace(unit=file.unit), _arguments_in(file, function, form)


def _arguments_in(file: ResultsInFile, function: Function, form: Format) -> NDArray[Any]:
    if function.takes_complex:
        return as_complex(form, joined(file.numbers[0], file.numbers[1]))
    return form.as_array(file.numbers[0], keep_finite=True)


def from_file(
    given: ResultsFile,
    function: Function,
    form: Format,
    request: Request,
    selection: Selection,
    progress: Progress,
) -> Run:
    options = given.options._replace(hints=results_hints(function))
    if given.arguments is None:
        file = read_results(given.name, function, options, form, progress)
    else:
        file = read_two_files(given.arguments, given.name, function, options, form, progress)
    x = _arguments_in(file, function, form)
    if isinstance(function, External) and not request.thorough and not may_be_vectors(x):
        # Only a search could tell for certain, and that may take far longer than the check.
        function = replace(function, window=None)
    signature = Signature(function, file.unit, form)
    got = form.as_array(file.numbers[-len(function.parts) :])

    regions = find_regions(signature, x, request.thorough)
    if request.special:
        regions[is_special_zero(signature, x)] = REGIONS.index(SPECIAL)
    if request.of_baseline:
        their_x, their_regions = request.of_baseline
        special = their_x[their_regions == REGIONS.index(SPECIAL)]
        regions[places_among(x, special) >= 0] = REGIONS.index(SPECIAL)
    judged, omissions = _select(signature, x, regions, selection, request.special)
    beyond = (each for each in file.beyond_doubles.items() if omissions.is_judged[each[0]])
    diagnosis.refuse_beyond_doubles(signature, [(x.item(row), parts) for row, parts in beyond])
    samples = Results(x[judged], got[:, judged], regions[judged], {}, {})

    caveats = list(diagnosis.too_few_digits(form, file.printed))
    if is_decimal_table(file.names) and not form.is_decimal:
        caveats.append(diagnosis.DECIMAL_TABLE)
    notes = list(diagnosis.printed_in_a_wider_format(form, file.printed))

    is_own = is_own_vectors(function, file.names, file.result_names)
    facts = FileFacts(file.account, missing_rows(signature, x, selection, request.thorough), is_own)
    source = f"{base_name(file.source)} ({file.summary})"
    faults = [missing_thorough_rows(signature, x, selection)] if request.thorough else []
    if request.special and REGIONS.index(SPECIAL) not in regions:
        faults.append("The file has none of the arguments that --special asks for.")
    return Run(
        signature,
        source,
        samples,
        omissions,
        caveats,
        notes,
        [*filter(None, faults)],
        facts,
        request,
    )


def from_calls(
    call: Caller,
    signature: Signature,
    request: Request,
    selection: Selection,
    progress: Progress,
) -> Run:
    x, regions = choose_arguments(signature, request, selection)
    judged, omissions = _select(signature, x, regions, selection, request.special)
    x, regions = x[judged], regions[judged]

    called = _out_of_order(call, signature, x, request.scalar, progress)
    beyond = called.beyond_doubles.items()
    diagnosis.refuse_beyond_doubles(signature, [(x.item(row), parts) for row, parts in beyond])
    samples = Results(x, called.got, regions, called.raised, called.unanswered)
    again = partial(call, signature, scalar=True, progress=SILENT) if called.took_arrays else None
    return Run(
        signature,
        called.source,
        samples,
        omissions,
        notes=called.notes,
        faults=called.faults,
        request=request,
        call_with_scalars=again,
    )


def without_lacks(results: Run, errors: Measurements) -> tuple[Run, Measurements]:
    """Leave out the rows at which a reference has no value, and undecided ones if that is asked."""
    given, samples = results.omissions, results.samples
    has_no_value = errors.regions_by_value == WITHOUT_VALUE
    is_skipped = errors.is_undecided & (UNDECIDED in given.selection.skipped)
    is_kept = ~has_no_value & ~is_skipped
    if is_kept.all():
        return results, errors

    is_judged, skipped = given.is_judged.copy(), dict(given.left_out["skipped_regions"])
    is_judged[given.is_judged] = is_kept
    if is_skipped.any():
        skipped[UNDECIDED] = int(is_skipped.sum())
    omissions = given._replace(
        left_out={**given.left_out, "skipped_regions": skipped},
        is_judged=is_judged,
        without_value=samples.x[has_no_value],
    )
    rows = np.flatnonzero(is_kept)
    return results._replace(samples=samples.take(rows), omissions=omissions), errors.take(rows)


def _out_of_order(
    call: Caller, signature: Signature, x: NDArray[Any], scalar: bool, progress: Progress
) -> Called:
    """Call with the arguments shuffled, so that code which loses their order is found out."""
    order, back = _shuffled(len(x))
    called = call(signature, x[order], scalar, progress)

    def in_order(by_call: Mapping[int, Any]) -> dict[int, Any]:
        return {int(order[place]): each for place, each in by_call.items()}

    return called._replace(
        got=called.got.take(back, axis=1),
        raised=dict(sorted(in_order(called.raised).items())),
        unanswered=in_order(called.unanswered),
        beyond_doubles=in_order(called.beyond_doubles),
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
    signature: Signature,
    x: NDArray[Any],
    regions: Codes,
    selection: Selection,
    special: bool = False,
) -> tuple[Any, Omissions]:
    """Give an index of the rows to judge, and a record of the others."""
    wanted, left_out = wanted_rows(signature, x, regions, selection, special)
    is_outside = wanted & (regions == OUTSIDE_DOMAIN)
    judged = wanted & ~is_outside
    omissions = Omissions(x, regions, selection, x[is_outside], left_out, judged)
    return slice(None) if judged.all() else judged, omissions
