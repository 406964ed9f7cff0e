"""Choose the rows that a report shows as its worst cases."""

import cmath
from collections.abc import Sequence

import numpy as np

from tabgen._arrays import Doubles
from tabgen.crosscheck.report.statistics import by_region
from tabgen.crosscheck.rows import Flags, Results
from tabgen.engine.number_formats import FLOAT64

EXAMPLES = 5
# Arguments this close, relatively, show one and the same fault.
_NEIGHBOURHOOD = 1e-3
_CANDIDATES = 20_000


def worst_rows(
    samples: Results, ulps: Doubles, is_bad: Flags, has_limits: bool, count: int | None
) -> list[int]:
    """Choose the worst row of each failing region, and then the worst others that lie apart.

    By default there are five, or with limits at least one for each failing region.
    """
    shown = ulps > 0
    if has_limits and (shown & is_bad).any():
        # Where some rows fail, those that pass are of no interest.
        shown &= is_bad

    leaders = [
        int(np.argmax(np.where(flags, ulps, -1))) for _, flags in by_region(samples, shown & is_bad)
    ]
    leaders.sort(key=lambda row: -ulps[row])
    if count is None:
        count = max(EXAMPLES, len(leaders)) if has_limits else EXAMPLES

    others = np.flatnonzero(shown)
    if len(others) > _CANDIDATES:
        others = others[np.argpartition(-ulps[others], _CANDIDATES)[:_CANDIDATES]]
    others = others[np.argsort(-ulps[others], kind="stable")]
    chosen = _apart(samples, [*leaders, *others.tolist()], len(leaders), count)
    return sorted(chosen, key=lambda row: -ulps[row])


def _apart(samples: Results, rows: Sequence[int], kept: int, count: int) -> list[int]:
    """Keep the first `kept` rows, and then only rows that are not next to one already kept."""
    chosen: dict[int, complex] = {}
    for position, row in enumerate(rows):
        if len(chosen) >= count:
            break
        x = samples.x.item(row)
        x = x if isinstance(x, complex) else float(FLOAT64.nearest(x))
        is_near = (cmath.isclose(x, other, rel_tol=_NEIGHBOURHOOD) for other in chosen.values())
        if position < kept or not any(is_near):
            chosen[row] = x
    return list(chosen)
