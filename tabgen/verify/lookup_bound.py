"""Prove a bound on the lookup's relative error, from its stored coefficients.

It holds in norm, at every double up to l/λ = 11 whose value is a normal number.
docs/internals/lookup.md derives it.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import zip_longest
from typing import Any, NamedTuple

from flint import acb, acb_mat, acb_series, arb, arb_poly, arb_series

from tabgen._common.errors import FileError
from tabgen._common.floating_point import in_default_modes
from tabgen._common.progress import Progress
from tabgen._common.workers import Workers
from tabgen.engine.coefficients import load_coefficients, load_without_checksum
from tabgen.engine.functions import ANTENNA_FUNCTIONS, Function
from tabgen.lookup import _scheme as scheme
from tabgen.lookup._scheme import Scale
from tabgen.verify.arb_series import AboutZero, Envelope, Expansion
from tabgen.verify.taylor_models import series_of

BOUND = 1e-15
# The unit roundoff.
_U = arb(2) ** -53
_SCALES = {"radians": scheme.RADIANS, "l/λ": scheme.WAVELENGTHS}
_TILE_TERMS, _TILE_BITS, _TILES_A_TASK = 13, 140, 64
# Rounding x·tiles_per_unit may choose a tile for an argument this share of a tile beyond its edge.
_OVERLAP = 2.0**-30
# At this precision, what cancels below the leading power is negligible even at L = 2⁻¹⁰⁷⁴.
_SHORT_TERMS, _SHORT_BITS, _SHORT_PIECES = 64, 8000, 128


class ErrorBound(NamedTuple):
    function: str
    place: str
    # Rounded up; infinite if nothing could be proved.
    bound: float


class LookupProof(NamedTuple):
    # For each function, where its bound is greatest.
    worst: list[ErrorBound]
    failures: list[ErrorBound]
    # Sentences on files that do not match their checksums.
    damage: list[str]


def prove_lookup(workers: Workers, progress: Progress) -> LookupProof:
    # A bent coefficient is to be named, so its checksum must not stop the proof.
    forms = {scheme.DATA / f"{name}.npy": form for name, form in scheme.FORMS.items()}
    tiles, short, poles = (load_without_checksum(path, form) for path, form in forms.items())
    damage = []
    for path, form in forms.items():
        try:
            load_coefficients(path, form)
        except FileError as error:
            damage.append(str(error))

    tasks = [
        (scheme.FIRST_TILE + first, tiles[:, first : first + _TILES_A_TASK], poles)
        for first in range(0, tiles.shape[1], _TILES_A_TASK)
    ]
    progress.start("lookup", len(tasks))
    of_tiles = workers.map(bound_tiles, tasks)
    bounds = bound_short_zone(short)
    for found in of_tiles:
        bounds += found
        progress.advance()

    by_function = [
        [each for each in bounds if each.function == function.name]
        for function in ANTENNA_FUNCTIONS
    ]
    worst = [max(its_bounds, key=lambda each: each.bound) for its_bounds in by_function]
    return LookupProof(worst, [each for each in bounds if each.bound >= BOUND], damage)


def _rounded_up(ball: arb) -> float:
    return math.nextafter(float(ball.upper()), math.inf) if ball.is_finite() else math.inf


def _roundings(count: int) -> arb:
    """Bound the relative error that so many roundings make."""
    return (1 + _U) ** count - 1


def _radians_in(scale: Scale) -> arb:
    return 2 * arb.pi() if scale.in_wavelengths else arb(1)


@in_default_modes
def bound_tiles(task: tuple[int, Any, Any]) -> list[ErrorBound]:
    """Bound some tiles, from the first one's number, [function, tile, power] and the poles."""
    first, coefficients, poles = task
    bounds = []
    with series_of(_TILE_TERMS + 1, _TILE_BITS):
        half_width = arb.pi() / scheme.TILES_PER_WAVELENGTH * (1 + 2 * _OVERLAP)
        for tile, by_function in enumerate(coefficients.transpose(1, 0, 2).tolist(), first):
            place = f"tile {tile}, at l/λ = {tile / scheme.TILES_PER_WAVELENGTH:.6g}"
            reduction = _reduction_errors(tile, half_width)
            weight = _weight_error(tile, poles)
            true = _true_on_tile(tile, half_width)
            for function, stored, (series, remainder) in zip(
                ANTENNA_FUNCTIONS, by_function, true, strict=True
            ):
                terms = [acb(each) * half_width**power for power, each in enumerate(stored)]
                error = _fit_error(terms, series) + remainder + _horner_error(terms, *reduction)
                least = (abs(series[0]) - sum(map(abs, series[1:])) - remainder).lower()
                factor = (1 + _U) * (1 + weight if function.has_poles else 1)
                bound = _rounded_up((1 + error / least) * factor - 1) if least > 0 else math.inf
                bounds.append(ErrorBound(function.name, place, bound))
    return bounds


def _true_on_tile(tile: int, half_width: arb) -> Iterator[tuple[list[acb], arb]]:
    """Yield the Taylor coefficients of M and of each w²·f, in t from −1 to 1, and a remainder."""
    step = 2 * arb.pi() / scheme.TILES_PER_WAVELENGTH
    centre = tile * step
    w = (tile % (1 << scheme.POLE_SHIFT) - (1 << scheme.POLE_SHIFT - 1)) * step
    if w.is_zero():
        sinc = arb_series(
            arb_series([0, 1], prec=_TILE_TERMS + 1).sin().coeffs()[1:], prec=_TILE_TERMS
        )
        sinc = sinc(arb_series([0, half_width], prec=_TILE_TERMS))
    else:
        distance = arb_series([w, half_width], prec=_TILE_TERMS)
        sinc = distance.sin() / distance
    # As (sin w)/w = ∫₀¹ cos wu du, none of its derivatives exceeds 1.
    spread = [arb(0, 1) * half_width**n / math.factorial(n) for n in range(1, _TILE_TERMS + 1)]
    any_sinc = arb_series([sinc[0] + spread[0], *spread], prec=_TILE_TERMS + 1)

    expansion = Expansion(centre, half_width, _TILE_TERMS)
    envelope = Envelope(centre, half_width, _TILE_TERMS + 1)
    # The series are those of cos²L·f, and cos²L is w² times the square of (sin w)/w.
    factor, any_factor = (acb_series(1 / (each * each)) for each in (sinc, any_sinc))
    for function in ANTENNA_FUNCTIONS:
        series, any_series = getattr(expansion, function.name), getattr(envelope, function.name)
        if function.has_poles:
            series, any_series = series * factor, any_series * any_factor
        if series.prec < _TILE_TERMS or any_series.prec <= _TILE_TERMS:
            raise AssertionError(f"the series of {function.name} has lost some terms")
        # Lagrange's form holds for each part, at a point of its own.
        last = any_series[_TILE_TERMS]
        yield [series[power] for power in range(_TILE_TERMS)], abs(last.real) + abs(last.imag)


@cache
def _to_chebyshev() -> acb_mat:
    """Give the exact matrix whose row j has the Chebyshev coefficients of tʲ."""
    rows = [[acb(0)] * _TILE_TERMS for _ in range(_TILE_TERMS)]
    for j in range(_TILE_TERMS):
        for k in range(j + 1):
            rows[j][abs(j - 2 * k)] += acb(math.comb(j, k)) / 2**j
    return acb_mat(rows)


def _fit_error(stored: Sequence[acb], true: Sequence[acb]) -> arb:
    """Bound the distance between two polynomials in t. No Chebyshev polynomial exceeds 1."""
    difference = [a - b for a, b in zip_longest(stored, true, fillvalue=acb(0))]
    return sum(map(abs, (acb_mat([difference]) * _to_chebyshev()).entries()), arb(0))


def _reduction_errors(tile: int, half_width: arb) -> tuple[arb, arb]:
    """Bound the error of r, the radians from the tile's centre, in either unit.

    Give its relative part, and its absolute part as a share of the half width.
    """
    relative = absolute = arb(0)
    for scale in _SCALES.values():
        unit, to_radians = _radians_in(scale), arb(scale.radians_per_unit)
        width = 2 * arb.pi() / unit / scheme.TILES_PER_WAVELENGTH
        chosen = (tile + 1) * (abs(scale.tiles_per_unit * width - 1) + 3 * _U)
        # The product with the tile's number is exact, and so is the difference from x (Sterbenz).
        is_exact = Fraction(tile * scale.width_high) == tile * Fraction(scale.width_high)
        is_last_covered = math.nextafter(scale.tiles_end, math.inf) > scheme.LAST_TILE * width
        if not (chosen < _OVERLAP and is_exact and is_last_covered):
            return arb.pos_inf(), arb.pos_inf()
        count = (scale.width_low != 0) + (scale.radians_per_unit != 1)
        relative = relative.max((1 + _roundings(count)) * (1 + abs(to_radians / unit - 1)) - 1)
        shift = abs(arb(scale.width_high) + scale.width_low - width) + _U * abs(scale.width_low)
        absolute = absolute.max(tile * shift * unit / half_width)
    return relative, absolute


def _horner_error(terms: Sequence[acb], relative: arb, absolute: arb) -> arb:
    """Bound what rounding and the error of r do to the sum, before its last addition."""
    growth = (1 + _U) ** 2 * (1 + relative) * (1 + absolute)
    return sum((abs(term) * (growth**power - 1) for power, term in enumerate(terms)), arb(0))


def _weight_error(tile: int, poles: Any) -> arb:
    """Bound the relative error of multiplying by 1/w², in either unit."""
    index, worst = tile >> scheme.POLE_SHIFT, arb(0)
    for scale, (highs, lows) in zip(_SCALES.values(), poles.tolist(), strict=True):
        high, low, unit = highs[index], lows[index], _radians_in(scale)
        x = (tile + arb(0, 0.5 + 2 * _OVERLAP)) / scale.tiles_per_unit
        # x − high is exact, as x lies within a factor of 2 of it.
        if not ((x >= high / 2 or scale.short_end >= high / 2) and x <= 2 * high):
            return arb.pos_inf()

        w = x - high - low
        if scale.in_wavelengths:
            of_w = arb(0) if (high, low) == (index / 2 + 0.25, 0) else arb.pos_inf()
        else:
            off = abs((index + arb(0.5)) * arb.pi() - high - low)
            # At x = high the second subtraction is exact too. Any other x is an ULP or more away.
            gap = w.abs_lower().max(math.ulp(math.nextafter(high, 0)) - abs(low))
            of_w = _rounding_of(w) + (1 + _U) * off / _positive(gap - off)
            if x.contains(arb(high)):
                of_w = of_w.max(off / _positive(abs(low) - off))

        above = (1 + abs(scale.pole_weight * unit * unit - 1)) * (1 + _U)
        above *= 1 + _rounding_of(scale.pole_weight / (w * w))
        worst = worst.max(above / (_positive(1 - of_w) ** 2 * (1 - _rounding_of(w * w))) - 1)
    return worst


def _rounding_of(number: arb) -> arb:
    """Bound the relative error of rounding any number in or just beside this ball."""
    widened = number * arb(1, _OVERLAP)
    if not widened.is_finite() or widened.contains(arb(0)):
        return _U
    return _U.min(math.ulp(float(widened.abs_upper())) / (2 * widened.abs_lower()))


def _positive(ball: arb) -> arb:
    """Give a divisor as it is, or NaN unless it is positive."""
    return ball if ball > 0 else arb.nan()


@in_default_modes
def bound_short_zone(coefficients: Any) -> list[ErrorBound]:
    """Bound the short zone, from its coefficients as [unit, function, power from the highest]."""
    bounds = []
    for (unit, scale), by_function in zip(_SCALES.items(), coefficients, strict=True):
        with series_of(_SHORT_TERMS + 1, _SHORT_BITS):
            reach = _radians_in(scale) * scale.short_end
            series = AboutZero(reach, _SHORT_TERMS), Envelope(arb(0), reach, _SHORT_TERMS + 1)
            parts = [
                [
                    _ShortPart(function, index, each[::-1].tolist(), scale, *series)
                    for index, each in enumerate((stored.real, stored.imag))
                ]
                for function, stored in zip(ANTENNA_FUNCTIONS, by_function, strict=True)
            ]
        with series_of(_SHORT_TERMS, _TILE_BITS):
            for function, both in zip(ANTENNA_FUNCTIONS, parts, strict=True):
                bound = max(
                    _rounded_up(_short_error(both, piece)) for piece in range(_SHORT_PIECES)
                )
                bounds.append(ErrorBound(function.name, f"the short zone, in {unit}", bound))
    return bounds


class _ShortPart:
    """One part of one function, divided by its leading power of t, where x = t·short_end."""

    def __init__(
        self,
        function: Function,
        index: int,
        stored: list[float],
        scale: Scale,
        expansion: Expansion,
        envelope: Expansion,
    ) -> None:
        self.power = power = (function.leading_powers or ())[index]
        self._reach = _radians_in(scale) * scale.short_end if function.has_poles else arb(0)
        end = arb(scale.short_end)
        self._terms = [each * end ** (power + 2 * j) for j, each in enumerate(stored)]
        self._fitted = arb_poly([each for term in self._terms for each in (term, 0)])
        # NumPy takes x² as at least this.
        self._least_square = scheme.LEAST_SQUARE / end**2

        def difference(of: Expansion, t: arb_series, length: int) -> list[arb]:
            fitted = arb_series([0], prec=length)
            for term in reversed(self._terms):
                fitted = fitted * t * t + term
            fitted *= t**power * of.cos2 if function.has_poles else t**power
            return [fitted[n] - true for n, true in enumerate(of.parts(function.name)[index])]

        at_zero = difference(expansion, arb_series([0, 1], prec=_SHORT_TERMS), _SHORT_TERMS)
        anywhere = arb_series([arb(0, 1), 1], prec=_SHORT_TERMS + 1)
        remainder = difference(envelope, anywhere, _SHORT_TERMS + 1)[_SHORT_TERMS]
        cancelled = sum(map(abs, at_zero[:power]), arb(0)) / arb(math.ulp(0.0)) ** power
        self._off, self._rest = arb_poly(at_zero[power:]), abs(remainder) + cancelled

    def on(self, low: arb, high: arb) -> tuple[arb, arb]:
        """Give a bound on the error of the computed part, and the true part's least size."""
        piece = arb_poly([(low + high) / 2, (high - low) / 2])
        middle, *others = map(abs, self._fitted(piece).coeffs() or [arb(0)])
        spread = sum(others, arb(0))
        fit = sum(map(abs, self._off(piece).coeffs()), self._rest) / (self._reach * high).cos() ** 2

        square = high * high
        rounding = sum(
            abs(term)
            * (
                (square + self._least_square) ** j * (1 + _roundings(_roundings_of_term(j)))
                - square**j
            )
            for j, term in enumerate(self._terms)
        )
        # The last addition, and the factors of the leading power.
        last = (middle + spread + rounding) * _roundings(1 + self.power)
        return fit + rounding + last, (middle - spread - fit).max(0)


def _roundings_of_term(j: int) -> int:
    """Count the roundings that the term of x²ʲ has had before the last addition, in any backend."""
    steps, terms = scheme.SHORT_HORNER_STEPS, scheme.SHORT_TERMS
    by_horner = 2 * j
    # NumPy forms the powers, multiplies, adds in any order, and then takes the steps of Horner.
    in_any_order = (j - steps) + (terms - steps - 1) + (2 * steps - 1) if j >= steps else 0
    return j + max(by_horner, in_any_order)


def _short_error(parts: Sequence[_ShortPart], piece: int) -> arb:
    low, high = arb(piece) / _SHORT_PIECES, arb(piece + 1) / _SHORT_PIECES
    least_power = min(part.power for part in parts)
    error = size = arb(0)
    for part in parts:
        its_error, its_size = part.on(low, high)
        error += (its_error.upper() * high ** (part.power - least_power)) ** 2
        size += (its_size.lower().max(0) * low ** (part.power - least_power)) ** 2
    # Only in the first piece can a part underflow, by less than this share of a normal value.
    return (error / _positive(size)).sqrt() + (2 * _U if piece == 0 else 0)
