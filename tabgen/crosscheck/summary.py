"""The report as `--json` prints it (docs/reference/check-report.md)."""

from typing import NotRequired, TypedDict

from tabgen.crosscheck.selection import LeftOut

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
    absolute_error: float
    condition: float | None
    digits: int


class Listing(TypedDict):
    count: int
    examples: list[Case]


class Span(TypedDict):
    count: int
    least_x: str
    greatest_x: str


class Failures(Span):
    regions: dict[str, Span]


ByMeasure = dict[str, Statistics]
# By measure, and then by the percentage.
Percentiles = dict[str, dict[str, float]]


class RowAccount(TypedDict):
    rows: int
    good: int
    failed: int
    left_out: int
    # Of a file: its lines that are no rows, by reason, and its parts that were not read.
    other_lines: dict[str, int]
    unread: list[str]
    has_stand_ins: bool
    is_own_vectors: bool


class RegionProfile(TypedDict):
    arguments_sha256: str
    # Of the finite arguments that were judged, from the least to the greatest.
    deciles: list[float]
    # The least and the greatest argument with a mismatch or an exception, if there is one.
    without_number: list[float]
    # The same for each run of such arguments.
    stretches_without_number: list[list[float]]
    # By measure, the greatest weighted error and the tenth greatest.
    weighted_ulp: dict[str, list[float]]


class Profile(TypedDict):
    range: list[str]
    regions: dict[str, RegionProfile]


class Summary(TypedDict):
    format_version: int
    function: str
    source: str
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
    account: RowAccount
    poles: int
    notes: list[str]
    max_ulp_allowed: float | None
    max_abs_allowed: float | None
    max_rel_allowed: float | None
    max_weighted_ulp_allowed: float | None
    # None where the arguments are the user's own choice.
    thorough: bool | None
    baseline: str | None
    expected_rows: int | None
    failures: Failures | None
    objections: list[str]
    passed: bool | None
    profile: NotRequired[Profile]
