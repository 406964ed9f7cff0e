"""The third step: whether the results pass."""

from typing import NamedTuple

import numpy as np

from tabgen.crosscheck.baseline import Baseline
from tabgen.crosscheck.limits import Limits
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.results import Results
from tabgen.crosscheck.subject import Flags


class Standard(NamedTuple):
    """What the results must meet."""

    limits: Limits = Limits()
    norm_only: bool = False
    baseline: Baseline | None = None
    expected_rows: int | None = None

    @property
    def measures(self) -> slice:
        """Those that the limits and the baseline apply to. The norm is the last."""
        return slice(-1, None) if self.norm_only else slice(None)


class Verdict(NamedTuple):
    # None if nothing was asked.
    passed: bool | None
    # The rows that meet no limit, if any is given.
    has_failed: Flags
    objections: list[str]
    # What would be objections, had anything been asked.
    notes: list[str]


def decide(results: Results, measurements: Measurements, standard: Standard) -> Verdict:
    has_failed = np.zeros(len(results.samples.x), bool)
    if standard.limits.are_given:
        meets_a_limit = standard.limits.are_met(measurements)[standard.measures].all(axis=0)
        has_failed = ~np.where(measurements.is_measured, meets_a_limit, measurements.is_pole)

    objections: list[str] = []
    notes: list[str] = []
    is_asked = standard.limits.are_given or standard.baseline is not None
    found, expected = results.omissions.rows, standard.expected_rows
    if expected is None and (missing := results.omissions.missing):
        (objections if is_asked else notes).append(missing)
    if expected is not None and expected != found:
        how = (
            f"{expected - found} are missing"
            if expected > found
            else f"{found - expected} too many"
        )
        objections.append(f"There are {found} rows, not {expected}: {how}.")
    if standard.baseline:
        objections += standard.baseline.objections(results, measurements, standard.measures)

    passed = not objections and not has_failed.any() if is_asked or objections else None
    return Verdict(passed, has_failed, objections, notes)
