"""Find where a magnitude is greatest, with many cheap evaluations or with few costly ones."""

from collections.abc import Callable

import numpy as np

from tabgen.antenna._radio import Reals

Magnitude = Callable[[Reals], Reals]
# Below this l/λ a coil can tune a wire so sharply that it is sampled on a logarithmic scale too.
_SHORT = 0.1
_MOST_STEPS = 40


def _brackets(
    magnitude: Magnitude, low: float, high: float, samples: int, count: int
) -> tuple[Reals, Reals]:
    """Find the highest few peaks' places and values, as [left, peak or right; which peak].

    A sharp one may be sampled on its flank.
    """
    x = np.linspace(low, high, samples)
    if low < _SHORT:
        x = np.union1d(x, np.geomspace(low, _SHORT, samples))
    values = magnitude(x)
    padded = np.pad(values, 1, constant_values=-1)
    peaks = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]))
    peaks = peaks[np.argsort(-values[peaks])[:count]]
    rows = (peaks + np.array([[-1], [0], [1]])).clip(0, len(x) - 1)
    return x[rows], values[rows]


def by_grids(magnitude: Magnitude, low: float, high: float) -> float:
    (left, _, right), _ = _brackets(magnitude, low, high, 1001, 8)
    each = np.arange(len(left))
    for _ in range(8):
        grid = np.linspace(left, right, 65)
        values = magnitude(grid)
        top = values.argmax(axis=0)
        left, right = grid[np.maximum(top - 1, 0), each], grid[np.minimum(top + 1, 64), each]
    return float(grid.flat[values.argmax()])


def by_parabolas(magnitude: Magnitude, low: float, high: float) -> float:
    places, values = _brackets(magnitude, low, high, 25, 3)
    found = (
        _climb(magnitude, dict(zip(x, y, strict=True)))
        for x, y in zip(places.T, values.T, strict=True)
    )
    return max(found)[1]


def on_grid(x: Reals, values: Reals) -> float:
    """Find the peak of values that are known in steps so fine that one parabola serves."""
    top = int(values.argmax())
    if top in (0, len(x) - 1):
        return float(x[top])
    place = _vertex([(x[row], values[row]) for row in (top, top - 1, top + 1)])
    return place if x[top - 1] < place < x[top + 1] else float(x[top])


def _climb(magnitude: Magnitude, known: dict[float, float]) -> tuple[float, float]:
    """Find a peak's value and place. Near a resonance 1/|I|² is close to a parabola."""
    for _ in range(_MOST_STEPS):
        best = max(known, key=known.__getitem__)
        left = max((x for x in known if x < best), default=best)
        right = min((x for x in known if x > best), default=best)
        guess = _vertex(sorted(known.items(), key=lambda item: -item[1])[:3])
        if not left < guess < right:
            guess = (best + (left if best - left > right - best else right)) / 2
        if abs(guess - best) < 1e-9 * best:
            break
        known[guess] = float(magnitude(np.array([guess]))[0])
        # The model itself is not much smoother than this.
        if abs(known[guess] / known[best] - 1) < 1e-7:
            break
    return max((float(value), float(x)) for x, value in known.items())


def _vertex(points: list[tuple[float, float]]) -> float:
    """Find the peak of the resonance curve through three points; NaN if there is none."""
    if len(points) < 3:
        return np.nan
    x, values = np.array(points).T
    with np.errstate(all="ignore"):
        slopes = np.diff((values[0] / values) ** 2) / np.diff(x)
        curvature = (slopes[1] - slopes[0]) / (x[2] - x[0])
        return float((x[0] + x[1]) / 2 - slopes[0] / (2 * curvature)) if curvature > 0 else np.nan
