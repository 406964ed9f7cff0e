"""The one declaration of each function, which tables, commands and cross-checks all read."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from importlib import import_module
from operator import attrgetter
from typing import Any, NamedTuple

from tabgen._common.errors import InputError, quoted
from tabgen.engine import formulas
from tabgen.engine.arguments import L_OVER_LAMBDA, MAX_EXPONENT, Argument
from tabgen.engine.formulas import AllTerms, Number
from tabgen.engine.intervals import Interval

# Encloses each part where the value is finite and not declared. The intervals narrow to nothing as
# the bits grow, and should be about 2**-bits of the value wide.
Enclosure = Callable[[Argument, int], list[Interval]]


class Ends(NamedTuple):
    """An interval that includes its ends. For complex arguments it is one of |z|."""

    low: Fraction | float = -math.inf
    high: Fraction | float = math.inf


class Origin(NamedTuple):
    """A user's reference: its name as it was given, and the library that it computes with."""

    source: str
    uses: str
    # The domain that the user has declared.
    domain: Ends


_FARTHEST = Fraction(10**MAX_EXPONENT)


@dataclass(frozen=True, eq=False)
class Function:
    """All that the rest of tabgen knows of a function. It has a formula or an enclosure."""

    name: str
    # Tables carry this text and `verify` holds them to it, so a released one never changes.
    definition: str
    # The function itself or, if it has poles, the function times cos²L.
    formula: Callable[[AllTerms], Number] | None = None
    # The leading power of L in each part near L = 0, if it has one.
    leading_powers: tuple[int, ...] | None = None
    enclosure: Enclosure | None = None
    # Each part's exact value at 0, or None to leave it to the enclosure. For a logarithmic pole it
    # is ±∞, or NaN if any will do.
    at_zero: Fraction | float | None = Fraction(0)
    # In its place, a value at 0 that is a multiple of π.
    at_zero_over_pi: Fraction | None = None
    # Whether it is infinite where cos L = 0.
    has_poles: bool = False
    is_complex: bool = True
    takes_negative: bool = False
    # −1 for an odd function and 1 for an even one.
    parity: int | None = None
    # Each part's limit at +∞ and at −∞, in multiples of π; None if it has none.
    limit_over_pi: tuple[Fraction | float, ...] | None = None
    negative_limit_over_pi: tuple[Fraction | float, ...] | None = None
    # Digits go up to an argument of this size in radians. Beyond it, a double is infinite or 0.
    largest_for_digits: float = math.inf
    # Whether its argument is complex, and whether it then grows with Im z rather than with Re z.
    takes_complex: bool = False
    grows_in_imag: bool = False
    # (a, b) if x·f′ = (a·eˣ + b·e⁻ˣ)/2, with |a| + |b| = 2.
    exponential_slope: tuple[int, int] | None = None
    # Whether its argument is an antenna's length, for which code calls Si and Ci at L, 2L and 4L.
    is_of_length: bool = True
    # Round numbers at which its routines change their method, beyond those of Si and Ci.
    switches: Sequence[float] = ()
    # What it means for the antenna, for the lookup's docstrings.
    role: str = ""
    # Where the paper misprints it, a sentence for every caption that cites the paper.
    erratum: str = ""
    # None for tabgen's own functions.
    reference: Origin | None = None

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle the name alone, from which a worker process finds its own declaration."""
        return _declared, (self.name, self.takes_complex)

    @property
    def parts(self) -> tuple[str, ...]:
        """The names of its columns."""
        return (f"{self.name}_re", f"{self.name}_im") if self.is_complex else (self.name,)

    @property
    def domain(self) -> Ends:
        """The arguments at which it is checked. Ours include ±∞ only if they have a limit there."""
        if self.reference:
            return self.reference.domain
        low = -math.inf if self.negative_limit_over_pi else -_FARTHEST
        high = math.inf if self.limit_over_pi else _FARTHEST
        return Ends(low if self.takes_negative else Fraction(0), high)

    def name_of_unit(self, unit: str) -> str:
        """Give the unit as reports and files state it. A reference's arguments have none."""
        return "none" if self.reference else unit

    @property
    def is_logarithmic(self) -> bool:
        return not math.isfinite(self.at_zero or 0)

    @property
    def pole_free(self) -> Callable[[AllTerms], Number]:
        """The formula, for code that takes only functions which have one."""
        if self.formula is None:
            raise TypeError(f"{self.name} has no formula")
        return self.formula

    @property
    def advice_on_negatives(self) -> str:
        """What ends the error for a negative argument, if a complex one would do."""
        return "; for its complex value, write -1 as -1+0j" if self in _OF_COMPLEX else ""

    def evaluate(self, terms: AllTerms) -> Number:
        value = self.pole_free(terms)
        return value / terms.c / terms.c if self.has_poles else value

    def is_infinite_at(self, argument: Argument) -> bool:
        if argument.is_zero:
            return self.is_logarithmic
        # l/λ = ¼ + k/2. No rational L is a pole, because π is irrational.
        return self.has_poles and argument.unit == L_OVER_LAMBDA and argument.value.denominator == 4

    def has_digits_at(self, argument: Argument) -> bool:
        radians_in_a_unit = math.tau if argument.unit == L_OVER_LAMBDA else 1
        limit = self.largest_for_digits / radians_in_a_unit
        growing = (argument.imag or Fraction(0)) if self.grows_in_imag else argument.value
        return limit == math.inf or abs(growing) <= limit

    def check_domain(self, argument: Argument, advice: str = "") -> None:
        """Refuse an argument at which the function has no digits, but for a pole.

        `advice` ends the error for a negative argument.
        """
        if not self.has_digits_at(argument):
            limit = f"{self.largest_for_digits:.0e}".replace("e+0", "e")
            part = ("Im z" if self.grows_in_imag else "Re z") if self.takes_complex else "x"
            raise InputError(
                f"the digits of {self.name} have a limit of |{part}| = {limit} radians, though "
                "`nearest` takes any double"
            )
        if argument.value < 0 and not self.takes_negative:
            *others, last = (each.name for each in FUNCTIONS if each.takes_negative)
            raise InputError(
                f"{self.name} takes no negative argument, as its domain is from 0 up; only "
                f"{', '.join(others)} and {last} do{advice}"
            )


def _real(name: str, definition: str, **facts: Any) -> Function:
    """Declare a real function of a plain number."""
    return Function(name, definition, is_complex=False, is_of_length=False, **facts)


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
    erratum="In Q, a sign in equation (7) of the 1944 paper is corrected.",
)
M_ASYM = Function(
    "M_asym",
    "M_asym = -ln(2gL)/2 - j pi/4, eq. (19)",
    formulas.m_asym,
    at_zero=math.nan,
    limit_over_pi=_M_LIMIT,
)
G0_ASYM = Function(
    "G0_asym",
    "G0_asym = (pi/4)t/c + (3/(2c) - 2) ln(gL) + (ln 2)/c"
    " + j((3/(4c) - 1)pi - (t/c) ln(4gL)/2), eqs. (20) and (21) corrected",
    formulas.g0_asym_times_cos2,
    at_zero=math.nan,
    has_poles=True,
    erratum="In G0_asym, a constant in equation (21) of the 1944 paper is corrected.",
)
Q_ASYM = Function(
    "Q_asym",
    "Q_asym = -t ln(4gL) - (pi/4)(t^2 + 3)"
    " + j(ln 2 + 1.5 ln(gL) + t^2 ln(4gL)/2 - pi t/2), eqs. (22) and (23)",
    formulas.q_asym_times_cos2,
    at_zero=math.nan,
    has_poles=True,
)
Q_PRINTED = Function(
    "Q_printed",
    "Q_printed = (4b - 2d - jtd - 2 ln 2)t + jd + 4jb, eq. (7) with its wrong sign",
    formulas.q_printed_times_cos2,
    (1, 2),
    has_poles=True,
    erratum="Q_printed keeps the wrong sign in equation (7) of the 1944 paper.",
)
G0_ASYM_PRINTED = Function(
    "G0_asym_printed",
    "G0_asym_printed = (pi/4)t/c + (3/(2c) - 2) ln(gL) + (ln 2)/c"
    " + j((3/(4c) - 2)pi - (t/c) ln(4gL)/2), eqs. (20) and (21) with its wrong constant",
    formulas.g0_asym_printed_times_cos2,
    at_zero=math.nan,
    has_poles=True,
    erratum="G0_asym_printed keeps the wrong constant in equation (21) of the 1944 paper.",
)
SI = _real(
    "Si",
    "Si(x) = integral of sin(u)/u from 0 to x",
    formula=attrgetter("si"),
    leading_powers=(1,),
    takes_negative=True,
    parity=-1,
    limit_over_pi=(Fraction(1, 2),),
    negative_limit_over_pi=(Fraction(-1, 2),),
)
CI = _real(
    "Ci",
    "Ci(x) = ln(gx) - Cin(x)",
    formula=attrgetter("ci"),
    at_zero=-math.inf,
    limit_over_pi=(Fraction(0),),
)
CIN = _real(
    "Cin",
    "Cin(x) = integral of (1 - cos u)/u from 0 to x",
    formula=attrgetter("cin"),
    leading_powers=(2,),
    takes_negative=True,
    parity=1,
    limit_over_pi=(math.inf,),
    negative_limit_over_pi=(math.inf,),
)


def _exponential(name: str, definition: str, slope: tuple[int, int], **facts: Any) -> Function:
    """Declare one of the integrals that `exponential.py` encloses under its name."""

    def enclosure(argument: Argument, bits: int) -> list[Interval]:
        # Imported on first use, so that the lookup needs no mpmath.
        exponential = import_module("tabgen.engine.exponential")
        integral = getattr(exponential, name.lower())
        return list(exponential.on_the_real_axis(integral, argument, bits))

    facts |= {"enclosure": enclosure, "exponential_slope": slope, "largest_for_digits": 1e5}
    return _real(name, definition, **facts)


# Routines of the exponential integrals change their method here, or give up as eˣ overflows.
_SWITCHES = (0.1, 0.375, 7, 18, 25, 30, 35, 42, 80, 88, 500, 700, 702, 709, 710, 712, 714, 716)
EI = _exponential(
    "Ei",
    "Ei(x) = principal value of the integral of exp(u)/u from -infinity to x",
    (2, 0),
    at_zero=-math.inf,
    takes_negative=True,
    limit_over_pi=(math.inf,),
    negative_limit_over_pi=(Fraction(0),),
    switches=_SWITCHES,
)
E1 = _exponential(
    "E1",
    "E1(x) = integral of exp(-u)/u from x to infinity",
    (0, -2),
    at_zero=math.inf,
    limit_over_pi=(Fraction(0),),
    switches=_SWITCHES,
)
SHI = _exponential(
    "Shi",
    "Shi(x) = integral of sinh(u)/u from 0 to x",
    (1, -1),
    takes_negative=True,
    parity=-1,
    limit_over_pi=(math.inf,),
    negative_limit_over_pi=(-math.inf,),
    switches=_SWITCHES,
)
CHI = _exponential(
    "Chi",
    "Chi(x) = ln(gx) + integral of (cosh u - 1)/u from 0 to x",
    (1, 1),
    at_zero=-math.inf,
    limit_over_pi=(math.inf,),
    switches=_SWITCHES,
)
# Not offered by name: it rounds a table's column L the way its values are rounded.
L_ITSELF = _real(
    "L", "L = 2 pi l/lambda", formula=attrgetter("L"), leading_powers=(1,), takes_negative=True
)

NOTATION = (
    "L = 2 pi l/lambda; s, c, t = sin L, cos L, tan L; e = exp(-jL); "
    "M(y) = -(Cin 2y + j Si 2y)/2; a, b, d = M(L/2), M(L), M(2L); g = exp(Euler's constant). "
    "Equation numbers: Mueller-Strobel and Patry, Helv. Phys. Acta 17 (1944), "
    "doi:10.5169/seals-111517"
)

ANTENNA_FUNCTIONS = (M, G0, G1, G2, Q)
ASYMPTOTIC_FUNCTIONS = (M_ASYM, G0_ASYM, Q_ASYM)
FUNCTIONS: tuple[Function, ...] = (
    *ANTENNA_FUNCTIONS,
    *ASYMPTOTIC_FUNCTIONS,
    *(SI, CI, CIN, EI, E1, SHI, CHI),
    *(Q_PRINTED, G0_ASYM_PRINTED),
)
# Those whose test vectors come with tabgen.
VECTOR_FUNCTIONS = (SI, CI, CIN, EI, E1, SHI, CHI, *ANTENNA_FUNCTIONS)
# What libraries return together from one routine.
_PAIRS = ((SI, CI), (SHI, CHI))


def _of_complex(function: Function) -> Function:
    """Declare a real function again, for the arguments that `complex_plane.py` takes."""

    def enclosure(argument: Argument, bits: int) -> list[Interval]:
        plane = import_module("tabgen.engine.complex_plane")
        return list(plane.enclose(function.name, argument, bits))

    return Function(
        function.name,
        function.definition,
        enclosure=enclosure,
        # The enclosure knows the signs of the zeros there.
        at_zero=math.nan if function.is_logarithmic else None,
        takes_negative=True,
        takes_complex=True,
        grows_in_imag=function.exponential_slope is None,
        largest_for_digits=1e5,
        is_of_length=False,
    )


_OF_COMPLEX = {each: _of_complex(each) for each in (SI, CI, CIN, EI, E1, SHI, CHI)}


# In SciPy, MATLAB, Mathematica and Julia.
_NAMES_ELSEWHERE = {
    "Si": "sici sinint sinintegral",
    "Ci": "sici cosint cosintegral",
    "Ei": "expi expinti expintegralei",
    "E1": "exp1 expint expn en expintegrale",
    "Shi": "shichi sinhint sinhintegral",
    "Chi": "shichi coshint coshintegral",
}


def of_complex(function: Function) -> Function:
    """Give the same function of a complex argument."""
    if function not in _OF_COMPLEX:
        names = ", ".join(names_of(_OF_COMPLEX))
        raise InputError(f"{function.name} takes no complex argument; only {names} do")
    return _OF_COMPLEX[function]


def of_this_shape(is_complex: bool) -> Function:
    """Give a function of a real or a complex argument that has one value, and is in no pair."""
    return of_complex(E1) if is_complex else E1


def pair_of(function: Function) -> tuple[Function, ...]:
    """Give the pair that a library may return in place of this function, if there is one."""
    pairs = (*_PAIRS, *(tuple(map(of_complex, pair)) for pair in _PAIRS))
    return next((pair for pair in pairs if function in pair), ())


def pair_remark(function: Function) -> str:
    return f"a pair taken as ({', '.join(names_of(pair_of(function)))})"


def names_of(functions: Iterable[Function]) -> tuple[str, ...]:
    return tuple(function.name for function in functions)


def errata_of(functions: Iterable[Function]) -> list[str]:
    return list(dict.fromkeys(function.erratum for function in functions if function.erratum))


def _declared(name: str, takes_complex: bool) -> Function:
    function = find_function(name, (*FUNCTIONS, L_ITSELF))
    return of_complex(function) if takes_complex else function


def find_function(name: object, among: tuple[Function, ...] = ()) -> Function:
    among = among or FUNCTIONS
    for function in among:
        if isinstance(name, str) and name.strip().lower() == function.name.lower():
            return function
    meant = _near_misses(str(name).strip().lower()[:40], names_of(among))
    question = f" (did you mean {' or '.join(meant)}?)" if meant else ""
    raise InputError(
        f"unknown function {quoted(name)}{question}; choose from {', '.join(names_of(among))}"
    )


def _near_misses(typed: str, names: Sequence[str]) -> list[str]:
    """Find the names that another library spells this way, or else one with a similar spelling."""
    from difflib import get_close_matches

    by_lower_case = {name.lower(): name for name in names}
    elsewhere = [name for name in names if typed in _NAMES_ELSEWHERE.get(name, "").split()]
    return elsewhere or [by_lower_case[x] for x in get_close_matches(typed, by_lower_case, 1)]


def find_functions(
    names: str | Iterable[str], among: tuple[Function, ...] = ()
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
