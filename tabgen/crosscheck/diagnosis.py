"""Recognise results that are right for something else, or are printed with too few digits."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import product

from tabgen.crosscheck.formats import Format
from tabgen.crosscheck.judging import Subject, Verdict, modulus, true_parts
from tabgen.crosscheck.reader.numerals import Numeral
from tabgen.engine import functions
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Argument, Unit
from tabgen.engine.functions import Function

DECIMAL_TABLE = (
    "This looks like a tabgen table, whose values belong to exact decimal arguments and not to "
    "the doubles nearest them: judge it with --digits, or prove it with tabgen verify."
)
_SAMPLES = 20
_CLOSE = Fraction(1, 2000)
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
}
_WRONG_UNIT = {
    L_OVER_LAMBDA: "the argument taken as l/λ, not as L in radians",
    RADIANS: "l/λ taken for L, without the factor 2π",
}


def mistaken_formula(subject: Subject, verdicts: Sequence[Verdict]) -> Iterator[str]:
    # Where neither rounding errors nor cancellation could hide the formula.
    usable = [
        verdict.sample
        for verdict in verdicts
        if verdict.errors and not verdict.is_mismatch and 0.01 <= verdict.sample.x <= 1000
        if verdict.sample.region != "pole" and float not in map(type, verdict.sample.got)
    ]
    samples = usable[:: len(usable) // _SAMPLES + 1]

    def matches(function: Function, unit: Unit, sign: int) -> int:
        count = 0
        for x, got, *_ in samples:
            if true := true_parts(function, Argument(Fraction(x), unit), 30):
                gaps = [Fraction(a) - k * b for a, b, k in zip(got, true, (1, sign), strict=False)]
                count += modulus(gaps) <= _CLOSE * modulus(true)
        return count

    as_asked = matches(subject.function, subject.unit, 1)
    if as_asked >= 0.8 * len(samples):
        return
    formulas = {subject.function: "", **_LOOKALIKES.get(subject.function, {})}
    units: tuple[Unit, ...] = (subject.unit, RADIANS if subject.unit != RADIANS else L_OVER_LAMBDA)
    signs = (1, -1) if subject.function.is_complex else (1,)
    for sign, unit, function in product(signs, units, formulas):
        if matches(function, unit, sign) >= 0.8 * len(samples):
            causes = (
                formulas[function],
                _WRONG_UNIT[unit] if unit != subject.unit else "",
                "the complex conjugate, as for the time factor exp(−jωt)" if sign < 0 else "",
            )
            yield f"The results match {', and '.join(filter(None, causes))}."
            return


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
