"""The terms at an array of doubles, from the anchors' series in double-double arithmetic."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache, cached_property, lru_cache

import numpy as np

from tabgen.engine import primitives
from tabgen.engine.arguments import L_OVER_LAMBDA, Argument, Unit
from tabgen.engine.dense.anchors import ANCHORS_PER_UNIT, SeriesName, anchors
from tabgen.engine.dense.double_double import (
    ROUNDING,
    Array,
    DoubleBalls,
    halves,
    product_error,
    split_fixed,
    two_sum,
)
from tabgen.engine.terms import LazyTerms

# Of the coefficients, whose own error is then negligible.
_BITS = 128
# At a quarter radian from an anchor, the terms left out are below 2⁻¹⁰¹, and the rounding errors
# of those summed in plain doubles are below 2⁻¹⁰³. docs/proof.md has the whole budget.
TERMS, COMPENSATED_TERMS = 20, 12
# Of 1 + |sum|.
SERIES_ERROR = 2.0**-99
# A logarithm's mantissa, from ½ to 1, has anchors 1/64 apart.
_LOG_ANCHORS = 64


class DoubleTables:
    """The anchors that some arguments need, as arrays. Each series is converted on first use."""

    def __init__(self, x: Array, unit: Unit) -> None:
        self.unit: Unit = unit
        self._x = x
        self._indices: dict[int, tuple[int, Array, Array]] = {}
        self._tables: dict[tuple[SeriesName, int], Array] = {}

    def columns(self, index: Array, doublings: int) -> Array:
        """Find these anchors' columns in the tables."""
        first, _, column_of = self._needed(doublings)
        return column_of.take(index.astype(np.intp) - first)

    def table(self, name: SeriesName, doublings: int) -> Array:
        if (name, doublings) not in self._tables:
            indices = self._needed(doublings)[1].tolist()
            self._tables[name, doublings] = _stacked(_series(self.unit, name, i) for i in indices)
        return self._tables[name, doublings]

    def _needed(self, doublings: int) -> tuple[int, Array, Array]:
        if doublings not in self._indices:
            index = np.rint(self._x * (ANCHORS_PER_UNIT[self.unit] << doublings)).astype(np.intp)
            first = int(index.min())
            is_used = np.bincount(index - first) > 0
            self._indices[doublings] = first, first + np.flatnonzero(is_used), is_used.cumsum() - 1
        return self._indices[doublings]


class DoubleTerms(LazyTerms):
    """The terms at some of the tables' arguments, none of whose eighth powers underflows."""

    def __init__(self, x: Array, tables: DoubleTables) -> None:
        self._x = x
        self._tables = tables

    @cached_property
    def L(self) -> DoubleBalls:
        x = DoubleBalls(self._x, 0.0, 0.0)
        return x * (2 * self.pi) if self._tables.unit == L_OVER_LAMBDA else x

    @cached_property
    def c(self) -> DoubleBalls:
        return self._summed("cos", 0, 0)

    @cached_property
    def s(self) -> DoubleBalls:
        return self._summed("sin", 0, 1)

    @property
    def ln_L(self) -> DoubleBalls:
        mantissa, exponent = np.frexp(self._x)
        index = np.rint(mantissa * _LOG_ANCHORS)
        columns = index.astype(np.intp) - _LOG_ANCHORS // 2
        series = sum_series(_log_table(self._tables.unit), columns, mantissa * _LOG_ANCHORS - index)
        return series + DoubleBalls(exponent.astype(float), 0.0, 0.0) * self.ln2  # type: ignore[no-any-return]

    def constant(self, name: str) -> DoubleBalls:
        high, low = split_fixed(int(getattr(primitives.constants(_BITS), name)), _BITS)
        return DoubleBalls(high, low, ROUNDING * high)

    def cin_at(self, doublings: int) -> DoubleBalls:
        return self._summed("cin", doublings, 2)

    def si_at(self, doublings: int) -> DoubleBalls:
        return self._summed("si", doublings, 1)

    def _summed(self, name: SeriesName, doublings: int, leading_power: int) -> DoubleBalls:
        # Both steps are exact.
        position = self._x * (ANCHORS_PER_UNIT[self._tables.unit] << doublings)
        offset = position - (index := np.rint(position))
        tables = self._tables
        total = sum_series(tables.table(name, doublings), tables.columns(index, doublings), offset)
        # About the anchor 0 every term, and so every error, has this factor.
        total.radius *= np.minimum(2 * np.abs(position), 1) ** leading_power
        return total


def sum_series(table: Array, columns: Array, t: Array) -> DoubleBalls:
    """Sum a series by Horner's rule, and the rounding errors of its low powers beside it."""
    highs, lows = table
    high = highs[-1].take(columns)
    for power in range(TERMS - 2, COMPENSATED_TERMS - 1, -1):
        high *= t
        high += highs[power].take(columns)
    low, t_halves = 0.0, halves(t)
    for power in range(COMPENSATED_TERMS - 1, -1, -1):
        product = high * t
        error = product_error(product, halves(high), t_halves)
        high, more = two_sum(product, highs[power].take(columns))
        low = low * t + (error + more + lows[power].take(columns))
    return DoubleBalls(*two_sum(high, low), SERIES_ERROR * (1 + np.abs(high)))


def _stacked(series: Iterable[Array]) -> Array:
    """Stack series as [high or low, power, anchor]."""
    return np.ascontiguousarray(np.array(list(series)).T)


def _as_doubles(coefficients: list[int]) -> Array:
    return np.array([split_fixed(int(number), _BITS) for number in coefficients[:TERMS]])


@lru_cache(maxsize=8192)
def _series(unit: Unit, name: SeriesName, index: int) -> Array:
    return _as_doubles(getattr(anchors(unit, _BITS)(index), name))


@cache
def _log_table(unit: Unit) -> Array:
    """Tabulate the series of ln L = ln L₀ + ln(1 + t/index), about the anchors from ½ to 1."""

    def series(index: int) -> Array:
        radians = primitives.radians(Argument(Fraction(index, _LOG_ANCHORS), unit), _BITS)
        rest = [-(1 << _BITS) // (n * (-index) ** n) for n in range(1, TERMS)]
        return _as_doubles([primitives.ln_of_size(radians, _BITS), *rest])

    return _stacked(map(series, range(_LOG_ANCHORS // 2, _LOG_ANCHORS + 1)))
