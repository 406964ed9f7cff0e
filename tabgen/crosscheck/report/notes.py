"""Notes that name a common cause of errors, or warn of a limit that is too wide."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache
from itertools import product

import numpy as np

from tabgen._common.errors import counted
from tabgen.crosscheck.rows import SPECIAL, is_special
from tabgen.crosscheck.verdict import Verdict
from tabgen.engine import functions
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Unit
from tabgen.engine.functions import Function
from tabgen.engine.notation import Numeral
from tabgen.engine.number_formats import Format
from tabgen.engine.true_values import values_at
from tabgen.tabulation.read.recognising import is_decimal_table
from tabgen.vectors.arrays import as_doubles, joined
from tabgen.vectors.regions import is_in

# A mistake is recognised if this share of so many results is this close to it, relatively.
_SHARE, _SAMPLES, _CLOSE = 0.8, 20, 5e-4
_MOST_PLACES = 4
_PRINTED_21 = "the paper's asymptotic form with (21) as printed, where −2 should be −1"
_ERRATA = {
    functions.Q: {
        functions.Q_PRINTED: "the paper's (7) as printed, where +4jM(L) should be −4jM(L)"
    },
    functions.G0: {functions.G0_ASYM_PRINTED: _PRINTED_21},
    functions.G0_ASYM: {functions.G0_ASYM_PRINTED: _PRINTED_21},
}
_WRONG_UNIT: dict[Unit, str] = {
    L_OVER_LAMBDA: "the argument taken as l/λ, not as L in radians",
    RADIANS: "l/λ taken for L, without the factor 2π",
}
_SIGNS = {
    "": np.positive,
    "the opposite sign": np.negative,
    "the complex conjugate, as for the time factor exp(−jωt)": np.conjugate,
}


def notes_on(verdict: Verdict) -> Iterator[str]:
    run, errors = verdict.run, verdict.errors
    if not np.all(errors.is_correctly_rounded | ~errors.is_measured):
        find = _other_side_of_the_cut if run.signature.function.takes_complex else _mistaken_formula
        yield from list(find(verdict)) or _lack_of_digits(verdict)
    yield from run.notes
    yield from _blind_spots(verdict)
    failing = run.results.x[verdict.has_failed]
    if len(failing) and is_special(failing).all() and not verdict.options.special:
        yield (
            "Only rows at ±inf, NaN or ±0 fail. If the code is not meant for them, give "
            "--skip-region special."
        )


def _other_side_of_the_cut(verdict: Verdict) -> Iterator[str]:
    """Say so if results on the negative axis are far off, but right for one side of it."""
    z, errors = verdict.run.results.x, verdict.errors
    is_far_off = (errors.log_relative[:2] > -3).any(axis=0) & ~errors.is_wrong_in_kind
    rows = np.flatnonzero(is_far_off & (z.imag == 0) & (z.real < 0))
    got, is_other_side = verdict.run.results.got[:, rows], np.zeros(len(rows), bool)
    for imag in (0.0, -0.0, math.ulp(0.0), -math.ulp(0.0)):
        beside = values_at(verdict.run.signature.function, joined(z.real[rows], imag))
        is_other_side |= np.isclose(got, [beside.real, beside.imag], _CLOSE, 1e-300).all(axis=0)
    if is_other_side.any():
        yield (
            f"In {counted(int(is_other_side.sum()), 'row')} on the negative axis, only the side of "
            "the cut differs. If the code has its own convention there, give --skip-region cut."
        )


def _mistaken_formula(verdict: Verdict) -> Iterator[str]:
    """Say so if the results are right for an erratum, for the other unit, or but for a sign."""
    (function, unit, _), results = verdict.run.signature, verdict.run.results
    x, parts = as_doubles(results.x), list(map(as_doubles, results.got))
    # Where neither rounding errors, cancellation nor underflow could hide the formula.
    is_usable = (x >= 0.01) & (x <= 1000) & np.any(parts, axis=0) & ~verdict.errors.is_wrong_in_kind
    is_usable &= ~is_in(results.regions, "pole", "zero")
    rows = np.flatnonzero(is_usable)
    rows = rows[:: len(rows) // _SAMPLES + 1]
    got = joined(parts[0][rows], parts[1][rows]) if function.is_complex else parts[0][rows]

    @cache
    def values(formula: Function, its_unit: Unit) -> np.ndarray:
        return values_at(formula, x[rows], its_unit)

    formulas = {function: "", **_ERRATA.get(function, {})}
    units = {unit: ""} if function.reference else _WRONG_UNIT | {unit: ""}
    for sign, each_unit, formula in product(_SIGNS, sorted(units, key=units.__getitem__), formulas):
        with np.errstate(all="ignore"):
            is_close = np.isclose(got, _SIGNS[sign](values(formula, each_unit)), _CLOSE, 0)
        if is_close.sum() >= _SHARE * len(rows):
            if causes := list(filter(None, (formulas[formula], units[each_unit], sign))):
                yield f"The results match {', and '.join(causes)}."
            return


def _lack_of_digits(verdict: Verdict) -> Iterator[str]:
    file, form = verdict.run.file, verdict.run.signature.format
    if file and is_decimal_table(file.names) and not form.is_decimal:
        yield (
            "This looks like a tabgen table, whose values belong to exact decimal arguments and "
            "not to the nearest doubles: judge it with --digits, or prove it with tabgen verify."
        )
    elif file:
        yield from _too_few_digits(form, file.printed)


def _too_few_digits(form: Format, results: Sequence[Numeral]) -> Iterator[str]:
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


def _blind_spots(verdict: Verdict) -> Iterator[str]:
    """Warn if the absolute limit exceeds the function in a whole region, or over a factor of 4."""
    if not verdict.limits or not verdict.limits.absolute:
        return
    results, log_sizes = verdict.run.results, verdict.errors.log_sizes()[-1]
    x = as_doubles(results.x)
    is_known = np.isfinite(log_sizes) & np.isfinite(x)
    is_blind = log_sizes <= math.log10(verdict.limits.absolute)

    places = [
        f"in the whole region {name}"
        for name, rows in results.by_region(is_known)
        if is_blind[rows].all() and name not in ("zero", SPECIAL)
    ]
    order = np.flatnonzero(is_known)[np.argsort(x[is_known])]
    edges = np.flatnonzero(np.diff(is_blind[order], prepend=False, append=False))
    for low, high in zip(x[order[edges[::2]]], x[order[edges[1::2] - 1]], strict=True):
        if max(-low, high) / 4 >= max(low, -high) and low != high:
            places.append(f"from x = {low:.3g} to {high:.3g}")
    if places:
        yield (
            f"Warning: the absolute limit is larger than the function, so 0 would pass "
            f"{', and '.join(places[:_MOST_PLACES])}. To forgive the errors beside a zero and no "
            "others, give --max-weighted-ulp."
        )
