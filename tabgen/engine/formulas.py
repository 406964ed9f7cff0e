"""The formulas, written once for any kind of number: balls, NumPy arrays or plain complex.

Equation numbers are those of Müller-Strobel and Patry (1944); docs/reference/functions.md has the
notation.
A function with poles is given times cos²L, which removes them.
"""

from typing import Any, NamedTuple, Protocol, TypeVar

Number = Any
AnyNumber = TypeVar("AnyNumber")


class Terms(Protocol):
    """What G0, G1, G2 and Q are made of."""

    @property
    def L(self) -> Number: ...
    @property
    def s(self) -> Number:
        """sin L"""

    @property
    def c(self) -> Number:
        """cos L"""

    @property
    def a(self) -> Number:
        """M(L/2)"""

    @property
    def b(self) -> Number:
        """M(L)"""

    @property
    def d(self) -> Number:
        """M(2L)"""

    @property
    def ln2(self) -> Number: ...
    @property
    def g0(self) -> Number:
        """G0·cos²L, which G1 and G2 share"""


class AllTerms(Terms, Protocol):
    """Those terms, and the ones that the remaining functions need."""

    @property
    def pi(self) -> Number: ...
    @property
    def ln_gamma_L(self) -> Number:
        """ln γL, with γ = exp(0.5772…)"""

    @property
    def si(self) -> Number: ...
    @property
    def ci(self) -> Number: ...
    @property
    def cin(self) -> Number: ...


class KnownTerms(NamedTuple):
    """Terms that are all computed beforehand."""

    L: Number
    s: Number
    c: Number
    a: Number
    b: Number
    d: Number
    ln2: Number
    g0: Number


def known_terms(
    L: Number, s: Number, c: Number, a: Number, b: Number, d: Number, ln2: Number
) -> KnownTerms:
    return KnownTerms(L, s, c, a, b, d, ln2, g0_times_cos2(s, c, a, b, d))


def m_from_integrals(cin_2y: AnyNumber, si_2y: Number) -> AnyNumber:
    m: AnyNumber = (cin_2y + 1j * si_2y) / -2  # (8)
    return m


def g0_times_cos2(s: Number, c: Number, a: Number, b: Number, d: Number) -> Number:
    return (4 * (a * c - b) + d) * c + 1j * s * d  # (6)


def m_term(t: Terms) -> Number:
    return t.b


def g0_term(t: Terms) -> Number:
    return t.g0


def q_times_cos2(t: Terms) -> Number:
    four_b = 4 * t.b
    turned = (t.d - four_b) * (t.c * t.c) - t.d * (t.s * t.s)
    return (four_b - 2 * (t.d + t.ln2)) * (t.s * t.c) + 1j * turned  # (7), corrected


def q_printed_times_cos2(t: Terms) -> Number:
    return q_times_cos2(t) + 8j * t.b * t.c * t.c  # (7) with +4jM(L)


def linear_field(t: Terms) -> tuple[Number, Number, Number, Number]:
    """Give p1, v1, A1 and B1."""
    e = t.c - 1j * t.s
    p = t.L - t.s
    A = 4 * p * t.a - 2j * (e - 1) + 2j * t.b
    B = (
        -1j * (1 - e) * (1 - e)
        + 4 * t.L * (t.b - t.a)
        - 2 * t.s * t.b
        + 2 * p * t.ln2
        + 1j * (t.d - 2 * t.b) * (t.c + 1j * t.s)
    )
    return p, p, A, B


def quadratic_field(t: Terms) -> tuple[Number, Number, Number, Number]:
    """Give p2, v2, A2 and B2."""
    e = t.c - 1j * t.s
    square = t.L * t.L
    A = 4 * square * t.a - 2 * ((1 + 1j * t.L) * e - 1)
    B = 1 - 2j * t.L - e * e
    return square - 2, square, A, B


def g1_times_cos2(t: Terms) -> Number:
    p, _, A, B = linear_field(t)
    return p * t.g0 + (B - A * t.c) * t.c


def g2_times_cos2(t: Terms) -> Number:
    p, _, A, B = quadratic_field(t)
    return p * t.g0 + (B - A * t.c) * t.c


def m_asym(t: AllTerms) -> Number:
    return -(t.ln_gamma_L + t.ln2) / 2 - 1j * t.pi / 4  # (19)


def g0_asym_times_cos2(t: AllTerms) -> Number:
    s, c, ln = t.s, t.c, t.ln_gamma_L
    real = t.pi * s / 4 + (3 - 4 * c) * c * ln / 2 + t.ln2 * c  # (20)
    imag = (3 - 4 * c) * c * t.pi / 4 - s * (ln + 2 * t.ln2) / 2  # (21), corrected
    return real + 1j * imag


def g0_asym_printed_times_cos2(t: AllTerms) -> Number:
    return g0_asym_times_cos2(t) - 1j * t.pi * t.c * t.c  # (21) with −2 for −1


def q_asym_times_cos2(t: AllTerms) -> Number:
    ss, sc, cc = t.s * t.s, t.s * t.c, t.c * t.c
    ln_4_gamma_L = t.ln_gamma_L + 2 * t.ln2
    real = -sc * ln_4_gamma_L - t.pi * (ss + 3 * cc) / 4  # (22)
    imag = ((2 * t.ln2 + 3 * t.ln_gamma_L) * cc + ss * ln_4_gamma_L - t.pi * sc) / 2  # (23)
    return real + 1j * imag
