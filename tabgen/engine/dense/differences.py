"""Evaluate the polynomial through equally spaced pivots exactly, by additions alone."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate, islice, repeat
from operator import mul, sub


def scale_of(degree: int, stride: int) -> int:
    """The factor by which `interpolate` multiplies, which keeps every value whole."""
    return int(stride**degree) * math.factorial(degree)


def interpolate(pivots: Sequence[int], stride: int, rows: int) -> list[int]:
    """The scaled values at 0, 1, …, rows − 1 of the polynomial with pivots[k] at k·stride."""
    coarse, level = [], list(pivots)
    while level:
        coarse.append(level[0])
        level = list(map(sub, level[1:], level))
    weights = _refinement(len(pivots) - 1, stride)
    fine = [sum(map(mul, row, coarse[order:])) for order, row in enumerate(weights)]
    values: Iterable[int] = repeat(fine.pop())
    for difference in reversed(fine):
        values = accumulate(values, initial=difference)
    return list(islice(values, rows))


@lru_cache(maxsize=2)
def _refinement(degree: int, stride: int) -> list[list[int]]:
    """Row m turns the pivots' differences of order m and up into the rows' m-th difference."""
    weights: list[list[int]] = [[] for _ in range(degree + 1)]
    # The forward differences at i = 0 of i(i − stride)…(i − (k − 1)·stride), Newton's k-th term.
    product = [1]
    for k in range(degree + 1):
        factor = scale_of(degree, stride) // scale_of(k, stride)
        for order, difference in enumerate(product):
            weights[order].append(difference * factor)
        product = [
            order * lower + (order - k * stride) * same
            for order, (lower, same) in enumerate(zip([0, *product], [*product, 0], strict=True))
        ]
    return weights
