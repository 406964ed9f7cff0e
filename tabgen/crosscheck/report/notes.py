"""Recognise results that are right for something else, or are printed with too few digits."""

import math
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from tabgen._errors import InputError, counted
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.measure_exact import exact_argument, modulus
from tabgen.crosscheck.rows import REGIONS, Flags, Results, Signature
from tabgen.engine import functions
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, WILD_EXPONENT, Argument, Unit
from tabgen.engine.external import External
from tabgen.engine.functions import Function
from tabgen.engine.notation import Numeral
from tabgen.engine.number_formats import (
    BINARY_FORMATS,
    FLOAT32,
    FLOAT64,
    Format,
    decimal_format,
    hold,
    is_beyond_doubles,
)
from tabgen.engine.pointwise import true_parts
from tabgen.tabulation.vectors.complex_plane import joined
from tabgen.tabulation.vectors.probing import values_at

DECIMAL_TABLE = (
    "This looks like a tabgen table, whose values belong to exact decimal arguments and not to "
    "the doubles nearest them: judge it with --digits, or prove it with tabgen verify."
)
Parts = list[Fraction]
_SAMPLES = 20
# Of the samples, this share must agree with an explanation.
_SHARE = 0.8
_CLOSE = Fraction(1, 2000)
# Of the results beyond the doubles, so many are held to this relative error.
_MOST_BEYOND, _RIGHT_BEYOND = 500, Fraction(1, 2**50)
# Beyond this, a user's reference gives only the sign.
_FAR = 10**WILD_EXPONENT
_PRINTED_21 = "the paper's asymptotic form with (21) as printed, where −2 should be −1"
_LOOKALIKES = {
    functions.Q: {
        functions.Q_PRINTED: "the paper's (7) as printed, where +4jM(L) should be −4jM(L)",
        functions.Q_ASYM: "the asymptotic forms (22) and (23)",
    },
    functions.G0: {
        functions.G0_ASYM_PRINTED: _PRINTED_21,
        functions.G0_ASYM: "the asymptotic forms (20) and (21)",
    },
    functions.G0_ASYM: {functions.G0_ASYM_PRINTED: _PRINTED_21},
    functions.M: {functions.M_ASYM: "the asymptotic form (19)"},
    functions.SI: {functions.CI: "the values of Ci, as if Si and Ci were swapped"},
    functions.CI: {
        functions.SI: "the values of Si, as if Si and Ci were swapped",
        functions.CIN: "the values of Cin, which is ln γx − Ci",
    },
    functions.CIN: {functions.CI: "the values of Ci, which is ln γx − Cin"},
    functions.EI: {functions.E1: "the values of E1, which some libraries call expint"},
    functions.E1: {functions.EI: "the values of Ei, which some libraries call expint"},
    functions.SHI: {functions.CHI: "the values of Chi, as if Shi and Chi were swapped"},
    functions.CHI: {functions.SHI: "the values of Shi, as if Shi and Chi were swapped"},
}
_WRONG_UNIT = {
    L_OVER_LAMBDA: "the argument taken as l/λ, not as L in radians",
    RADIANS: "l/λ taken for L, without the factor 2π",
}


class _Sample(NamedTuple):
    x: Fraction
    got: Parts


def explain(
    signature: Signature, samples: Results, errors: Measurements, caveats: Sequence[str]
) -> list[str]:
    """Give the notes on any errors: a cause that is recognised, or else the caveats."""
    if np.all(errors.is_correctly_rounded | ~errors.is_measured):
        return []
    diagnose = _other_side_of_the_cut if signature.function.takes_complex else _diagnose
    return diagnose(signature, samples, errors) or list(caveats)


def _other_side_of_the_cut(
    signature: Signature, samples: Results, errors: Measurements
) -> list[str]:
    """Say so if results on the negative axis are far off, but right for one side of it."""
    z = samples.x
    is_far_off = (errors.log_relative[:2] > -3).any(axis=0) & errors.is_measured
    rows = np.flatnonzero(is_far_off & (z.imag == 0) & (z.real < 0) & ~errors.is_mismatch)
    got, is_other_side = samples.got[:, rows], np.zeros(len(rows), bool)
    for imag in (0.0, -0.0, math.ulp(0.0), -math.ulp(0.0)):
        beside = values_at(signature.function, joined(z.real[rows], imag))
        is_close = np.isclose(got, [beside.real, beside.imag], float(_CLOSE), 1e-300)
        is_other_side |= is_close.all(axis=0)
    if not is_other_side.any():
        return []
    return [
        f"In {counted(int(is_other_side.sum()), 'row')} on the negative axis, only the side of the "
        "cut differs. If the code has a convention of its own there, give --skip-region cut."
    ]


def refuse_beyond_doubles(
    signature: Signature, rows: Sequence[tuple[Any, Sequence[Numeral]]]
) -> None:
    """Refuse wrong results that are too large for a double: as infinities they would seem right.

    Each row is an argument, and its result as it was given.
    """
    if signature.format != FLOAT64:
        return
    for x, got in rows[:: len(rows) // _MOST_BEYOND + 1]:
        argument = exact_argument(signature, x)
        if argument is None or not signature.function.has_digits_at(argument):
            continue
        for found, true in zip(
            got, true_parts(signature.function, argument, 60) or (), strict=False
        ):
            exact = hold(found)
            is_hidden = is_beyond_doubles(exact) and is_beyond_doubles(true) and abs(true) < _FAR
            if is_hidden and abs(Fraction(exact) / true - 1) > _RIGHT_BEYOND:
                raise InputError(
                    f"the result at x = {x!r} is too large for float64, where its error cannot be "
                    "measured: judge such results with --precision float80 or with --digits"
                )


def spare_digits(form: Format, samples: Results) -> Iterator[str]:
    """Say so if decimal results have more digits than are judged, and some lie on a tie."""
    parts = (x for x in samples.got.flat if isinstance(x, Fraction)) if form.is_decimal else ()
    if ties := sum((x / form.ulp(x)).denominator == 2 for x in parts):
        yield (
            f"The results have more digits than the {form.digits} that are judged. Of them, {ties} "
            "end in a spare 5, and count as correctly rounded if either way of rounding them is."
        )


def _diagnose(signature: Signature, samples: Results, errors: Measurements) -> list[str]:
    """Say in a sentence what the results are right for, if a common mistake is recognised."""
    with np.errstate(invalid="ignore"):
        # Where neither rounding errors nor cancellation could hide the formula.
        usable = np.asarray((samples.x >= 0.01) & (samples.x <= 1000), bool)
    # A result that has underflowed shows no formula.
    usable &= np.asarray(samples.got != 0, bool).any(axis=0)
    usable &= errors.is_measured & ~errors.is_mismatch
    usable &= ~np.isin(samples.regions, [REGIONS.index("pole"), REGIONS.index("zero")])
    rows = _some(samples, usable)
    if not rows:
        return []

    causes = _mistakes(signature, rows)
    if causes:
        return [f"The results match {', and '.join(causes)}."]
    for form in BINARY_FORMATS:
        is_narrower = form.bits < signature.format.bits or (
            signature.format.is_decimal and form == FLOAT32
        )
        if is_narrower and _are_numbers_of(form, rows):
            return [_other_format(form)]
    if causes is None:
        return []

    if signature.format.is_decimal:
        usable[usable] = [FLOAT64.nearest(x) != x for x in samples.x[usable]]
        if _went_through_double(signature, _some(samples, usable)):
            return [
                "The results are right for the doubles nearest to the arguments: "
                "the argument went through a double, which keeps about 16 digits."
            ]
    return []


def _some(samples: Results, flags: Flags) -> list[_Sample]:
    rows = np.flatnonzero(flags)
    chosen = (samples.at(row) for row in rows[:: len(rows) // _SAMPLES + 1].tolist())
    held = ((hold(sample.x), list(map(hold, sample.got))) for sample in chosen)
    return [
        _Sample(Fraction(x), [Fraction(part) for part in got])
        for x, got in held
        if float not in map(type, got)
    ]


def _distance(got: Parts, true: Parts) -> Fraction:
    return modulus([a - b for a, b in zip(got, true, strict=True)])


def _mistakes(signature: Signature, rows: Sequence[_Sample]) -> list[str] | None:
    """Describe the mistake that the results match: [] if they are right, None if unknown."""

    @cache
    def values(function: Function, unit: Unit) -> list[Parts | None]:
        return [true_parts(function, Argument(row.x, unit), 30) for row in rows]

    formulas = {signature.function: "", **_LOOKALIKES.get(signature.function, {})}
    other: Unit = RADIANS if signature.unit != RADIANS else L_OVER_LAMBDA
    units = {signature.unit: ""}
    if not isinstance(signature.function, External):
        units[other] = _WRONG_UNIT[other]
    for (change, how), unit, function in product(_changes(signature.function), units, formulas):
        pairs = (
            (row.got, change(true))
            for row, true in zip(rows, values(function, unit), strict=True)
            if true
        )
        matches = [_distance(got, true) <= _CLOSE * modulus(true) for got, true in pairs]
        if matches.count(True) >= _SHARE * len(rows):
            return list(filter(None, (formulas[function], units[unit], how)))
    return None


def _changes(function: Function) -> Iterator[tuple[Callable[[Parts], Parts], str]]:
    yield list, ""
    yield (lambda parts: [-part for part in parts]), "the opposite sign"
    if function.is_complex:
        conjugate = "the complex conjugate, as for the time factor exp(−jωt)"
        yield (lambda parts: [parts[0], -parts[1]]), conjugate
    if function == functions.SI:
        yield (
            (lambda parts: [parts[0] - Fraction(math.pi) / 2]),
            "Si − π/2, which is often called si",
        )


def _other_format(form: Format) -> str:
    return f"The results are {form.name} numbers: judge them with --precision {form.name}."


def _are_numbers_of(form: Format, rows: Sequence[_Sample]) -> bool:
    """Say whether the results are numbers of this format, exactly or printed with its digits."""

    def is_one(number: Fraction) -> bool:
        nearest = form.nearest(number)
        if isinstance(nearest, float):
            return False
        printed = Fraction(form.text(nearest))
        return number in (nearest, printed, FLOAT64.nearest(printed))

    parts = [part for row in rows for part in row.got]
    return len(set(parts)) > 2 and all(map(is_one, parts))


def printed_in_a_wider_format(form: Format, results: Sequence[Numeral]) -> Iterator[str]:
    """Warn of results with more bits than their format, which would lose those bits unnoticed."""
    exact = [part for part in results[: 10 * _SAMPLES] if not isinstance(part, float) and part]
    if form.is_decimal or not exact:
        return
    fitting = (each for each in BINARY_FORMATS if all(_is_printed(each, part) for part in exact))
    narrowest = next(fitting, form)
    # Any decimal of fewer digits is some number of the format, rounded.
    digits = (len(x.as_tuple().digits) if isinstance(x, Decimal) else math.inf for x in exact)
    if narrowest.is_wide and narrowest.bits > form.bits and max(digits) >= narrowest.digits - 2:
        yield _other_format(narrowest)


def _is_printed(form: Format, numeral: Decimal | Fraction) -> bool:
    """Say whether this is a number of the format, exactly or rounded to the digits that it has."""
    number = hold(numeral)
    nearest = form.nearest(number)
    if isinstance(numeral, Fraction) or isinstance(nearest, float):
        return nearest == number
    return decimal_format(len(numeral.as_tuple().digits)).nearest(nearest) == number


def _went_through_double(signature: Signature, rows: Sequence[_Sample]) -> bool:
    count = 0
    for x, got in rows:
        exact, rounded = (
            true_parts(signature.function, Argument(point, signature.unit), 120) or got
            for point in (x, Fraction(float(x)))
        )
        if 10 * _distance(got, rounded) < _distance(got, exact):
            count += 1
    return count > 0 and count >= _SHARE * len(rows)


def too_few_digits(form: Format, results: Sequence[Numeral]) -> Iterator[str]:
    printed = [part.as_tuple() for part in results if isinstance(part, Decimal) and part]
    if not printed:
        return

    counts = [len(part.digits) for part in printed]
    advice = f"{form.name} needs {form.digits}, in arguments and results"
    if max(counts) < form.digits:
        yield (
            f"The results have too few digits to judge at ULP level: at most {max(counts)} "
            f"significant digits, where {advice}."
        )
    elif min(counts) < form.digits - 2 and len({part.exponent for part in printed}) == 1:
        yield (
            "The small results have too few digits to judge at ULP level: fixed notation leaves "
            f"them as few as {min(counts)} significant digits, where {advice}."
        )
