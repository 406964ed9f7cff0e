"""What an enclosure gives for each part of a value."""

from fractions import Fraction
from typing import NamedTuple

from tabgen.engine.arguments import WILD_EXPONENT


class Interval(NamedTuple):
    """The real numbers from low/scale to high/scale, times 10**exponent.

    The scale is positive, but for an exact 0 whose double is −0: that is Interval(0, 0, −1).
    """

    low: int
    high: int
    scale: int
    exponent: int = 0

    def negated(self) -> "Interval":
        scale = self.scale if self.low or self.high else -self.scale
        return Interval(-self.high, -self.low, scale, self.exponent)

    def multiplied_out(self, reach: int = WILD_EXPONENT) -> "Interval":
        """Give the same numbers without an exponent.

        An end whose size is beyond 10**±reach may be replaced by a less extreme one that is also
        beyond it. That keeps a huge or a tiny value cheap.
        """
        if not self.exponent:
            return self
        # The ratios may themselves be huge or tiny, and so undo this many powers of ten.
        digits = (
            max(self.low.bit_length(), self.high.bit_length(), self.scale.bit_length()) // 3 + 1
        )
        power = 10 ** min(abs(self.exponent), reach + digits)
        if self.exponent < 0:
            return Interval(self.low, self.high, self.scale * power)
        return Interval(self.low * power, self.high * power, self.scale)

    def ends(self, reach: int = WILD_EXPONENT) -> tuple[Fraction, Fraction]:
        low, high, scale, _ = self.multiplied_out(reach)
        return Fraction(low, scale), Fraction(high, scale)
