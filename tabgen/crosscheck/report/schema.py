"""The report as `--json` prints it (docs/reference/check-report.md)."""

from typing import NotRequired, TypedDict

# Reports without this key are of version 1 too.
REPORT_VERSION = 1


class Statistics(TypedDict):
    count: int
    correctly_rounded: float | None
    median_ulp: float | None
    max_ulp: float | None
    max_weighted_ulp: float | None
    mismatches: int
    median_digits: NotRequired[int]
    min_digits: NotRequired[int]


class Case(TypedDict, total=False):
    x: str
    region: str
    got: list[str]
    expected: list[str]
    error: str
    ulp: float
    weighted_ulp: float
    # These two are text if no double holds them.
    absolute_error: float | str
    condition: float | str | None
    digits: int


class Listing(TypedDict):
    count: int
    examples: list[Case]


class Span(TypedDict):
    count: int
    least_x: str
    greatest_x: str


class Stretch(Span):
    # None if its rows have no number.
    max_ulp: float | None
    # What a baseline has for the same rows.
    baseline_max_ulp: NotRequired[float | None]


class Failures(Span):
    regions: dict[str, Span]
    # Of the rows that meet no limit.
    stretches: list[Stretch]


class ReferenceFacts(TypedDict):
    source: str
    uses: str
    is_proved: bool


class Zero(TypedDict):
    """A zero is the sum of these two doubles, to about 32 digits."""

    high: str
    low: str


class Comparison(TypedDict):
    """The counts of a comparison with a baseline, and the stretches that got worse."""

    compared: int
    not_compared: int
    missing: int
    worse: int
    better: int
    stretches: list[Stretch]


ByMeasure = dict[str, Statistics]
# By measure, and then by the percentage.
Percentiles = dict[str, dict[str, float]]


class RowCounts(TypedDict):
    rows: int
    good: int
    failed: int
    left_out: int
    # Of a file: its lines that are no rows, by reason, and its parts that were not read.
    other_lines: dict[str, int]
    unread: list[str]
    is_own_vectors: bool


class LeftOut(TypedDict):
    outside_range: int
    skipped_regions: dict[str, int]


class Report(TypedDict):
    format_version: int
    function: str
    source: str
    # None for one of tabgen's own functions.
    reference: ReferenceFacts | None
    unit: str
    precision: str
    complex: bool
    rows: int
    overall: ByMeasure
    regions: dict[str, ByMeasure]
    percentiles: dict[str, Percentiles]
    worst: dict[str, list[Case]]
    mismatches: Listing
    raised: Listing
    unanswered: Listing
    outside_domain: Listing
    left_out: LeftOut
    account: RowCounts
    poles: int
    # The rows at which a user's reference has no value.
    without_value: Span | None
    # Those beside which the code fails.
    zeros: list[Zero]
    notes: list[str]
    max_ulp_allowed: float | None
    max_abs_allowed: float | None
    max_rel_allowed: float | None
    max_weighted_ulp_allowed: float | None
    is_default_limit: bool
    # None where the arguments are the user's own choice.
    thorough: bool | None
    baseline: str | None
    # None without a baseline.
    comparison: Comparison | None
    expected_rows: int | None
    failures: Failures | None
    objections: list[str]
    # None for a recording.
    passed: bool | None
