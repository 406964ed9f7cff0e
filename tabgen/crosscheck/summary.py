"""The report as `--json` prints it (docs/crosscheck.md)."""

from typing import NotRequired, TypedDict

from tabgen.crosscheck.selection import LeftOut


class Statistics(TypedDict):
    count: int
    correctly_rounded: float | None
    median_ulp: float | None
    max_ulp: float | None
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


class Summary(TypedDict):
    function: str
    source: str
    unit: str
    precision: str
    rows: int
    overall: ByMeasure
    regions: dict[str, ByMeasure]
    worst: dict[str, list[Case]]
    mismatches: Listing
    raised: Listing
    outside_domain: Listing
    left_out: LeftOut
    poles: int
    notes: list[str]
    max_ulp_allowed: float | None
    max_abs_allowed: float | None
    max_rel_allowed: float | None
    baseline: str | None
    failures: Failures | None
    objections: list[str]
    passed: bool | None
