"""Choose hard real arguments, the same ones on every run and on every machine.

The choice uses only exact operations, true values, and a generator whose sequence NumPy guarantees.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen.engine.arguments import RADIANS
from tabgen.engine.functions import VECTOR_FUNCTIONS
from tabgen.engine.number_formats import FLOAT32, FLOAT64, log2_floor, to_double
from tabgen.tabulation.catalogue.contents import shipped_arguments
from tabgen.vectors.arrays import Flags, as_doubles
from tabgen.vectors.line_search import landmarks
from tabgen.vectors.probing import Group, Probe, draws, steps_around
from tabgen.vectors.regions import LANDMARKS, RANGE_ENDS
from tabgen.vectors.subnormal_results import subnormal_results

# Round numbers at which routines hand over from series to fits to asymptotic forms, and the sizes
# at which small terms drop out or argument reduction changes.
_SWITCHES = (
    *(0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 50, 64, 100, 1e3, 1e9, 1e15),
    *(2.0**power for power in (-52, -27, -26, -25, 26, 31, 32, 52, 53, 63, 64)),
)
_ROUND_NUMBERS = (*(k / 2 for k in range(1, 257)), *(float(f"1e{k}") for k in range(-10, 23)))
# The double and the float32 nearest to an odd multiple of π/2 (Muller, Elementary Functions).
_HARDEST_TO_REDUCE = (math.ldexp(6381956970095103, 797), math.ldexp(16367173, 72))
# Code tends to give up within this share of the last argument whose value is in range.
_BEFORE_AN_END = 1 / 32
# With its jitter, the grid leaves no gap as wide as 0.05 below this size.
_GRID_REACH, _GRID_STEP, _GRID_JITTER = 128, 3 / 64, 1 / 512
_NEAR_TIES = 100
# A format wider than a double gets a tenth, as each of its rows takes the slow, exact path.
THOROUGH_ROWS = 200_000
_NEIGHBOURS = (-1, 0, 1)


def at_landmarks(probe: Probe) -> Iterator[Group]:
    """Yield the arguments around all that is known or can be found of the function."""
    found = landmarks(probe)
    for region, centres in found.items():
        yield region, probe.around(centres, steps_around(probe.format))
        if region in RANGE_ENDS:
            shares = draws(region).random_sample(25) ** 2 * _BEFORE_AN_END
            yield region, probe.numbers([x * (1 - Fraction(s)) for x in centres for s in shares])
    yield from _shipped(probe, [x for region in RANGE_ENDS for x in found.get(region, ())])
    yield from _at_round_numbers(probe)
    yield "underflow", probe.numbers(subnormal_results(probe))

    form = probe.format
    extremes = [form.ulp(Fraction(0)), form.least_normal, form.largest, *probe.ends]
    yield None, probe.around([sign * x for x in extremes for sign in (1, -1)], range(-2, 3))
    yield None, probe.numbers(_with_both_signs(_HARDEST_TO_REDUCE))
    if form.is_narrow:
        yield None, _near_ties(probe)


def _with_both_signs(sizes: Any) -> Doubles:
    return np.append(sizes, np.negative(sizes))


def _shipped(probe: Probe, range_ends: list[Fraction]) -> Iterator[Group]:
    """Yield the shipped vectors. Those at the range ends of other formats lose that region."""
    if probe.function not in VECTOR_FUNCTIONS or probe.unit != RADIANS or probe.format.is_wide:
        return
    shipped, ends = shipped_arguments(probe.function), np.array(list(map(to_double, range_ends)))
    x, regions = np.array(list(shipped)), np.array(list(shipped.values()))
    with np.errstate(over="ignore"):
        is_at_an_end = (np.abs(x[:, None] - ends) <= _BEFORE_AN_END * np.abs(ends)).any(axis=1)
    for region in LANDMARKS:
        yield (
            region,
            probe.numbers(x[(regions == region) & (is_at_an_end | (region not in RANGE_ENDS))]),
        )
    yield None, probe.numbers(x[~np.isin(regions, LANDMARKS)])
    yield None, probe.numbers(x[np.isin(regions, RANGE_ENDS)])


def _at_round_numbers(probe: Probe) -> Iterator[Group]:
    """Yield the places where code may switch its method, and any zero or pole that is on one."""
    function = probe.function
    # M, G and Q call Si and Ci at L, 2L and 4L.
    divisors = (1, 2, 4) if function.is_of_length else (1,)
    switches = [*(x / d for d in divisors for x in _SWITCHES), *function.switches]
    sizes = [*(Fraction(x) * probe.radian for x in switches), *map(Fraction, _ROUND_NUMBERS)]
    x = probe.numbers([*sizes, *(-size for size in sizes)])

    here, beside = (probe.doubles(as_doubles(x) * factor) for factor in (1, 1 + 2.0**-20))
    is_ordinary = (beside != 0) & np.isfinite(beside)
    for region, flags in (("zero", here == 0), ("pole", ~np.isfinite(here))):
        yield region, probe.around(x[(flags & is_ordinary).any(axis=0)], steps_around(probe.format))
    yield "switch", probe.around(x, _NEIGHBOURS)
    # Just beyond a switch, the next method is at its worst.
    moderate = np.repeat([x for x in switches if 1 <= x <= 100], 3) * float(probe.radian)
    beyond = moderate * (1 + draws("switch").random_sample(len(moderate)) / 50)
    yield "switch", probe.numbers(_with_both_signs(beyond))
    yield None, probe.numbers(np.zeros(1))


def _near_ties(probe: Probe) -> NDArray[Any]:
    """Give arguments whose values are hardest to round, out of many that are tried."""
    binades = _binades(probe)
    x = np.unique(_spread(probe, binades, binades.between(-1, 5), 4096 * probe.effort, "ties"))
    values = probe.doubles(x)[0]
    with np.errstate(invalid="ignore"):
        distances = np.abs(np.abs(values) / probe.format.ulps(values) % 1 - 0.5)
    return np.asarray(x[np.argsort(distances, kind="stable")[:_NEAR_TIES]])


@lru_cache(maxsize=4)
def drawn(probe: Probe) -> NDArray[Any]:
    """Give random arguments in every binade, more of them at moderate sizes, and the grid."""
    binades = _binades(probe)
    # Methods change most often at moderate sizes.
    counts = np.where((binades.powers >= -8) & (binades.powers < 12), 16, 1)
    groups = [
        _in_each(probe, binades, counts, "every binade"),
        _spread(probe, binades, binades.between(-27, 30), 500, "moderate"),
        _spread(probe, binades, binades.between(-1, 6), 600, "bulk"),
    ]
    # In a format of 16 bits, rounding would open wider gaps.
    step = _GRID_STEP / (2 if probe.format.places < FLOAT32.places else 1)
    grid = np.arange(-_GRID_REACH, _GRID_REACH + step, step)
    jitter = draws("grid").random_sample(len(grid)) * _GRID_JITTER
    return np.concatenate([*groups, probe.numbers(_filled(probe, grid + jitter, "grid"))])


def thorough(probe: Probe) -> list[Group]:
    count = THOROUGH_ROWS if probe.format.fits_a_double else THOROUGH_ROWS // 10
    return [(None, over_every_binade(probe, count))]


def over_every_binade(probe: Probe, count: int) -> NDArray[Any]:
    """Draw half the arguments from all binades alike, and half from those that float32 has."""
    binades = _binades(probe)
    common = binades.between(FLOAT32.least_exponent - FLOAT32.places + 1, FLOAT32.overflow_exponent)
    counts = _shares(np.ones_like(common), count // 2) + _shares(common, count // 2)
    return _in_each(probe, binades, counts, "thorough")


class _Binades(NamedTuple):
    """The stretches from sign · low · 2**power to sign · high · 2**power that are searched."""

    signs: NDArray[np.int64]
    powers: NDArray[np.int64]
    lows: Doubles
    highs: Doubles

    def between(self, least: int, stop: int) -> Flags:
        """Flag those with these exponents, or all if there are none."""
        flags = (self.powers >= least) & (self.powers < stop)
        return np.asarray(flags | ~flags.any())


def _binades(probe: Probe) -> _Binades:
    (low, high), every, rows = probe.ends, probe.binades, []
    for sign, near, far in ((1, low, high), (-1, -high, -low)):
        if far <= 0:
            continue
        first = max(log2_floor(near), every.start) if near > 0 else every.start
        last = min(log2_floor(far), every.stop - 1)
        for power in range(first, last + 1):
            least = max(to_double(near / Fraction(2) ** power), 1) if power == first else 1
            greatest = min(float(far / Fraction(2) ** power), 2) if power == last else 2
            rows.append((sign, power, least, greatest))
    signs, powers, lows, highs = np.array(rows, float).reshape(-1, 4).T
    return _Binades(signs.astype(np.int64), powers.astype(np.int64), lows, highs)


def _shares(chosen: Flags, count: int) -> NDArray[np.int64]:
    """Share a count equally among the chosen binades, and round up."""
    return chosen * np.int64(math.ceil(count / max(chosen.sum(), 1)))


def _spread(probe: Probe, binades: _Binades, chosen: Flags, count: int, seed: str) -> NDArray[Any]:
    return _in_each(probe, binades, _shares(chosen, count), seed)


def _in_each(probe: Probe, binades: _Binades, counts: NDArray[Any], seed: str) -> NDArray[Any]:
    """Cut each binade into so many equal cells, and draw one number from each cell."""
    signs, powers, lows, highs, cells = (np.repeat(each, counts) for each in (*binades, counts))
    places = np.arange(len(cells)) - np.repeat(np.cumsum(counts) - counts, counts)
    shares = (places + draws(seed).random_sample(len(cells))) / cells
    mantissas = _filled(probe, signs * (lows + (highs - lows) * shares), seed)
    if probe.format.fits_a_double:
        # Rounded towards 0, a number stays in its binade.
        ulps = probe.format.ulps(np.ldexp(1.0, exponents := powers.astype(np.int32)))
        return probe.numbers(
            np.trunc(np.ldexp(mantissas, exponents - np.frexp(ulps)[1] + 1)) * ulps
        )
    return probe.numbers(
        [m * Fraction(2) ** p for m, p in zip(mantissas, powers.tolist(), strict=True)]
    )


def _filled(probe: Probe, doubles: Doubles, seed: str) -> NDArray[Any]:
    """Give numbers of a wide format random last bits, to expose code that goes through doubles."""
    if probe.format.fits_a_double:
        return doubles
    shares = draws(f"{seed} bits").random_sample(len(doubles)) * FLOAT64.ulps(doubles)
    # A third has no end in binary, so it fills even the widest format.
    return np.array(
        [Fraction(x) + Fraction(s) / 3 for x, s in zip(doubles, shares, strict=True)], object
    )
