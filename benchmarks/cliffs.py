"""Sweep the size of x and the number of points for each function, and give the worst ratio."""

from itertools import pairwise, product

from benchmarks.nearest_speed import BACKENDS, Span, seconds_a_point, spread
from tabgen.engine.functions import VECTOR_FUNCTIONS
from validation.manual import markdown_table

_EDGES = (1e-320, 1e-300, 1e-100, 1e-30, 1e-6, 0.5, 8, 160, 760, 1e6, 1e30, 1e150, 1e300)
_COUNTS = (1, 100, 10_000)


def measure() -> str:
    spans = [Span(*ends, is_logarithmic=True) for ends in pairwise(_EDGES)]
    ratios: dict[tuple[int, str], dict[str, float]] = {
        key: {} for key in product(_COUNTS, BACKENDS)
    }
    for function, span, count in product(VECTOR_FUNCTIONS, spans, _COUNTS):
        peer, *ours = seconds_a_point(
            function.name, span.draw(count), rounds=2 if count > 100 else 5
        )
        for backend, seconds in zip(BACKENDS, ours, strict=False):
            ratios[count, backend][f"{function.name}, {span}"] = peer / seconds
    rows = [
        [f"{count:,}", backend, spread(found.values()), min(found, key=found.__getitem__)]
        for (count, backend), found in ratios.items()
    ]
    return markdown_table(["points", "backend", "beside Arb", "the worst is"], rows)
