"""`tabgen.nearest`, set-up included, beside a loop in Arb."""

from functools import partial

import numpy as np

import tabgen
from benchmarks import arb_loops
from benchmarks.timing import afresh, best_seconds, ratio_cells
from tabgen.engine.functions import ANTENNA_FUNCTIONS, names_of
from validation.manual import markdown_table

POINTS = 1_000_000
# The Arb loop is timed on every tenth point.
_STRIDE = 10
CASES = {"Si": (arb_loops.si, -69), "Ci": (arb_loops.ci, 0), "G0": (arb_loops.g0, 0)}


def measure() -> str:
    rows = []
    for name, (loop, low) in CASES.items():
        x = np.random.default_rng(1944).uniform(low, 69, POINTS)
        rivals = partial(loop, x[::_STRIDE].tolist()), afresh(partial(tabgen.nearest, name, x))
        peer, ours = best_seconds(rivals, rounds=3)
        rows.append([name, *ratio_cells([peer * _STRIDE, ours], 1e6 / POINTS)])
    table = markdown_table(["µs a point", "Arb loop", "`nearest`"], rows)

    costs = [_cost_beside_the_lookup(name) for name in names_of(ANTENNA_FUNCTIONS)]
    return f"{table}\nIt takes {min(costs):.0f} to {max(costs):.0f} times as long as the lookup.\n"


def _cost_beside_the_lookup(name: str) -> float:
    x = np.random.default_rng(1944).uniform(0, 69, POINTS // 4)
    rivals = partial(tabgen.nearest, name, x), partial(tabgen.lookup.evaluate, x, name)
    exact, quick = best_seconds(rivals, rounds=2)
    return exact / quick
