"""The transcendental terms of the formulas, each computed when it is first read."""

from abc import ABC, abstractmethod

from tabgen._common.caching import cached_property
from tabgen.engine import primitives
from tabgen.engine.arguments import L_OVER_LAMBDA, Argument
from tabgen.engine.balls import Balls
from tabgen.engine.formulas import Number, g0_times_cos2, m_from_integrals


class LazyTerms(ABC):
    """`formulas.AllTerms`, from the few that depend on the kind of number."""

    @property
    @abstractmethod
    def L(self) -> Number: ...
    @property
    @abstractmethod
    def c(self) -> Number: ...
    @property
    @abstractmethod
    def s(self) -> Number: ...
    @property
    @abstractmethod
    def ln_L(self) -> Number: ...

    @abstractmethod
    def constant(self, name: str) -> Number:
        """Give one of `primitives.Constants`."""

    @abstractmethod
    def cin_at(self, doublings: int) -> Number:
        """Give Cin of L·2**doublings."""

    @abstractmethod
    def si_at(self, doublings: int) -> Number:
        """Give Si of L·2**doublings."""

    @cached_property
    def a(self) -> Number:
        return m_from_integrals(self.cin, self.si)

    @cached_property
    def b(self) -> Number:
        return m_from_integrals(self.cin_at(1), self.si_at(1))

    @cached_property
    def d(self) -> Number:
        return m_from_integrals(self.cin_at(2), self.si_at(2))

    @cached_property
    def g0(self) -> Number:
        return g0_times_cos2(self.s, self.c, self.a, self.b, self.d)

    @property
    def ln2(self) -> Number:
        return self.constant("ln2")

    @property
    def pi(self) -> Number:
        return self.constant("pi")

    @cached_property
    def ln_gamma_L(self) -> Number:
        return self.ln_L + self.constant("euler")

    @cached_property
    def si(self) -> Number:
        return self.si_at(0)

    @cached_property
    def cin(self) -> Number:
        return self.cin_at(0)

    @property
    def ci(self) -> Number:
        return self.ln_gamma_L - self.cin


class PointTerms(LazyTerms):
    """The terms at one exact argument, straight from mpmath."""

    def __init__(self, argument: Argument, bits: int) -> None:
        self._argument = argument
        self._bits = bits
        self._integrals: dict[int, tuple[Balls, Balls]] = {}

    @cached_property
    def _radians(self) -> primitives.Mpf:
        return primitives.radians(self._argument, self._bits)

    @cached_property
    def L(self) -> Balls:
        return self._ball(primitives.fixed(self._radians, self._bits))

    @property
    def c(self) -> Balls:
        return self._cos_sin[0]

    @property
    def s(self) -> Balls:
        return self._cos_sin[1]

    @property
    def ln_L(self) -> Balls:
        return self._ball(primitives.ln_of_size(self._radians, self._bits))

    def constant(self, name: str) -> Balls:
        return self._ball(getattr(primitives.constants(self._bits), name))

    def cin_at(self, doublings: int) -> Balls:
        return self._cin_si(doublings)[0]

    def si_at(self, doublings: int) -> Balls:
        return self._cin_si(doublings)[1]

    @cached_property
    def _cos_sin(self) -> list[Balls]:
        if self._argument.unit == L_OVER_LAMBDA:
            middles = primitives.cos_sin_of_turns(self._argument.value, self._bits)
        else:
            middles = primitives.cos_sin(self._radians, self._bits)
        return list(map(self._ball, middles))

    def _cin_si(self, doublings: int) -> tuple[Balls, Balls]:
        if doublings not in self._integrals:
            x = primitives.doubled(self._radians, doublings)
            cin, si, radius = cin_si(x, self._bits)
            self._integrals[doublings] = (
                Balls([cin], radius, self._bits),
                Balls([si], radius, self._bits),
            )
        return self._integrals[doublings]

    def _ball(self, middle: int) -> Balls:
        return Balls([middle], primitives.RADIUS, self._bits, abs(middle))


def cin_si(x: primitives.Mpf, bits: int) -> tuple[int, int, int]:
    """Give Cin x and Si x times 2**bits, and a bound on their errors."""
    scaled = primitives.fixed(x, bits)
    # From here on mpmath has the asymptotic series, and below it sums this one more slowly.
    if abs(scaled) >> bits < 2 * bits:
        return _cin_si_series(scaled, bits)
    ci, si = primitives.ci_si(x, bits)
    ln_gamma = primitives.ln_of_size(x, bits) + primitives.constants(bits).euler
    return ln_gamma - ci, si, 3 * primitives.RADIUS


def _cin_si_series(x: int, bits: int) -> tuple[int, int, int]:
    """Sum the power series of Cin and Si at x/2**bits, with as many more bits as cancel."""
    # These hold eˣ, and the count of the terms.
    extra = 3 * (abs(x) >> bits) // 2 + bits.bit_length() + 10
    size, wide = abs(x) << extra, bits + extra
    # `odd` is ±x^k/k!, and `even` is the next power over its factorial.
    cin, si, odd, k = 0, 0, size, 1
    while abs(odd) > 1:
        even = (odd * size >> wide) // (k + 1)
        si += odd // k
        cin += even // (k + 1)
        k += 2
        odd = (even * size >> wide) // -k
    # A power is off by under 2eˣ, and so is the alternating tail, so the sums are by under a unit.
    # One more is for the floor, and the slopes are below 1.
    return cin >> extra, (si if x >= 0 else -si) >> extra, primitives.RADIUS + 2
