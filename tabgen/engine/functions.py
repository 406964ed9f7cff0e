"""The one declaration of each function, which tables, commands and cross-checks all read."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from operator import attrgetter

from tabgen._errors import InputError, quoted
from tabgen.engine import formulas
from tabgen.engine.arguments import L_OVER_LAMBDA, Argument
from tabgen.engine.formulas import AllTerms, Number


@dataclass(frozen=True, eq=False)
class Function:
    name: str
    # Tables carry this text and `verify` holds them to it, so a released one never changes.
    definition: str
    # The function itself or, if it has poles, the function times cos²L.
    pole_free: Callable[[AllTerms], Number]
    # The leading power of L in each part near L = 0; None where ln L makes it infinite there.
    leading_powers: tuple[int, ...] | None
    has_poles: bool = False
    is_complex: bool = True
    # −1 for an odd function and 1 for an even one; None if it takes no negative argument.
    parity: int | None = None
    # Each part's limit as L grows, in multiples of π; None if it has none.
    limit_over_pi: tuple[Fraction | float, ...] | None = None
    # What it means for the antenna, for the lookup's docstrings.
    role: str = ""

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle the name alone, from which a worker process finds its own declaration."""
        return _declared, (self.name,)

    @property
    def takes_negative(self) -> bool:
        return self.parity is not None

    @property
    def parts(self) -> tuple[str, ...]:
        """The names of its columns."""
        return (f"{self.name}_re", f"{self.name}_im") if self.is_complex else (self.name,)

    @property
    def is_logarithmic(self) -> bool:
        return self.leading_powers is None

    def evaluate(self, terms: AllTerms) -> Number:
        value = self.pole_free(terms)
        return value / terms.c / terms.c if self.has_poles else value

    def is_infinite_at(self, argument: Argument) -> bool:
        if not argument.value:
            return self.is_logarithmic
        # l/λ = ¼ + k/2. No rational L is a pole, because π is irrational.
        return self.has_poles and argument.unit == L_OVER_LAMBDA and argument.value.denominator == 4

    def check_domain(self, argument: Argument) -> None:
        if argument.value < 0 and not self.takes_negative:
            others = " and ".join(each.name for each in FUNCTIONS if each.takes_negative)
            raise InputError(f"{self.name} takes no negative argument; only {others} do")


_M_LIMIT = (-math.inf, Fraction(-1, 4))

M = Function(
    "M",
    "M(y) = -(Cin 2y + j Si 2y)/2, eq. (8)",
    formulas.m_term,
    (2, 1),
    limit_over_pi=_M_LIMIT,
    role="the integral from which the other functions are built",
)
G0 = Function(
    "G0",
    "G0 = 4a + (-4b + (1 + jt)d)/c, eq. (6)",
    formulas.g0_term,
    (2, 5),
    has_poles=True,
    role="the first-order current at the feed for a constant field",
)
G1 = Function(
    "G1",
    "G1 = (L - s)(G0 - 4a) + 2j(e - 1) - 2jb"
    " + (-j(1 - e)^2 + 4L(b - a) - 2sb + 2(L - s) ln 2 + j(d - 2b)/e)/c",
    formulas.g1_times_cos2,
    (3, 6),
    has_poles=True,
    role="the first-order current at the feed for a field that grows as |x|",
)
G2 = Function(
    "G2",
    "G2 = (L^2 - 2) G0 - 4 L^2 a + 2((1 + jL)e - 1) + (1 - 2jL - e^2)/c",
    formulas.g2_times_cos2,
    (4, 7),
    has_poles=True,
    role="the first-order current at the feed for a field that grows as x²",
)
Q = Function(
    "Q",
    "Q = (4b - 2d - jtd - 2 ln 2)t + jd - 4jb, eq. (7) corrected",
    formulas.q_times_cos2,
    (1, 4),
    has_poles=True,
    role="the first-order term of the load's effect on the current",
)
M_ASYM = Function(
    "M_asym",
    "M_asym = -ln(2gL)/2 - j pi/4, eq. (19)",
    formulas.m_asym,
    None,
    limit_over_pi=_M_LIMIT,
)
G0_ASYM = Function(
    "G0_asym",
    "G0_asym = (pi/4)t/c + (3/(2c) - 2) ln(gL) + (ln 2)/c"
    " + j((3/(4c) - 1)pi - (t/c) ln(4gL)/2), eqs. (20) and (21) corrected",
    formulas.g0_asym_times_cos2,
    None,
    has_poles=True,
)
Q_ASYM = Function(
    "Q_asym",
    "Q_asym = -t ln(4gL) - (pi/4)(t^2 + 3)"
    " + j(ln 2 + 1.5 ln(gL) + t^2 ln(4gL)/2 - pi t/2), eqs. (22) and (23)",
    formulas.q_asym_times_cos2,
    None,
    has_poles=True,
)
Q_PRINTED = Function(
    "Q_printed",
    "Q_printed = (4b - 2d - jtd - 2 ln 2)t + jd + 4jb, eq. (7) with its wrong sign",
    formulas.q_printed_times_cos2,
    (1, 2),
    has_poles=True,
)
G0_ASYM_PRINTED = Function(
    "G0_asym_printed",
    "G0_asym_printed = (pi/4)t/c + (3/(2c) - 2) ln(gL) + (ln 2)/c"
    " + j((3/(4c) - 2)pi - (t/c) ln(4gL)/2), eqs. (20) and (21) with its wrong constant",
    formulas.g0_asym_printed_times_cos2,
    None,
    has_poles=True,
)
SI = Function(
    "Si",
    "Si(x) = integral of sin(u)/u from 0 to x",
    attrgetter("si"),
    (1,),
    is_complex=False,
    parity=-1,
    limit_over_pi=(Fraction(1, 2),),
)
CI = Function(
    "Ci",
    "Ci(x) = ln(gx) - Cin(x)",
    attrgetter("ci"),
    None,
    is_complex=False,
    limit_over_pi=(Fraction(0),),
)
CIN = Function(
    "Cin",
    "Cin(x) = integral of (1 - cos u)/u from 0 to x",
    attrgetter("cin"),
    (2,),
    is_complex=False,
    parity=1,
    limit_over_pi=(math.inf,),
)
# Not offered by name: it rounds a table's column L the way its values are rounded.
L_ITSELF = Function("L", "L = 2 pi l/lambda", attrgetter("L"), (1,), is_complex=False, parity=-1)

NOTATION = (
    "L = 2 pi l/lambda; s, c, t = sin L, cos L, tan L; e = exp(-jL); "
    "M(y) = -(Cin 2y + j Si 2y)/2; a, b, d = M(L/2), M(L), M(2L); g = exp(Euler's constant). "
    "Equation numbers: Mueller-Strobel and Patry, Helv. Phys. Acta 17 (1944), "
    "doi:10.5169/seals-111517"
)

ANTENNA_FUNCTIONS = (M, G0, G1, G2, Q)
ASYMPTOTIC_FUNCTIONS = (M_ASYM, G0_ASYM, Q_ASYM)
INTEGRALS = (SI, CI, CIN)
# The pair that libraries return from one routine.
SICI = (SI, CI)
VECTOR_FUNCTIONS = (*INTEGRALS, *ANTENNA_FUNCTIONS)
FUNCTIONS = (*ANTENNA_FUNCTIONS, *ASYMPTOTIC_FUNCTIONS, *INTEGRALS, Q_PRINTED, G0_ASYM_PRINTED)


def names_of(functions: Iterable[Function]) -> tuple[str, ...]:
    return tuple(function.name for function in functions)


def _declared(name: str) -> Function:
    return find_function(name, (*FUNCTIONS, L_ITSELF))


def find_function(name: object, among: tuple[Function, ...] = FUNCTIONS) -> Function:
    for function in among:
        if isinstance(name, str) and name.strip().lower() == function.name.lower():
            return function
    raise InputError(f"unknown function {quoted(name)}; choose from {', '.join(names_of(among))}")


def find_functions(
    names: str | Iterable[str], among: tuple[Function, ...] = FUNCTIONS
) -> tuple[Function, ...]:
    """Find the functions in a list of names or in `"M,G0"`, each once, in the order given."""
    if isinstance(names, str):
        names = names.split(",")
    if not isinstance(names, Iterable):
        raise InputError(f"functions must be a list of names, not {quoted(names)}")
    found = tuple(dict.fromkeys(find_function(name, among) for name in names))
    if not found:
        raise InputError("name at least one function")
    return found
