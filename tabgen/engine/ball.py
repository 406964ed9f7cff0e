"""Complex fixed-point numbers that carry a bound on their own error."""

from __future__ import annotations


class Ball:
    """Every complex number within radius/2**bits of (re + j·im)/2**bits.

    An operation's result contains the result for all numbers in its operands. The other operand
    is a Ball of the same bits, or a constant whose parts are whole numbers.
    """

    __slots__ = ("bits", "im", "radius", "re")

    def __init__(self, re: int, im: int, radius: int, bits: int) -> None:
        self.re = re
        self.im = im
        self.radius = radius
        self.bits = bits

    def size(self) -> int:
        """An upper bound on the modulus, times 2**bits."""
        return abs(self.re) + abs(self.im) + self.radius

    def __neg__(self) -> Ball:
        return Ball(-self.re, -self.im, self.radius, self.bits)

    def __add__(self, other: Ball | int) -> Ball:
        if isinstance(other, int):
            return Ball(self.re + (other << self.bits), self.im, self.radius, self.bits)
        return Ball(self.re + other.re, self.im + other.im, self.radius + other.radius, self.bits)

    __radd__ = __add__

    def __sub__(self, other: Ball | int) -> Ball:
        if isinstance(other, int):
            return self + -other
        return Ball(self.re - other.re, self.im - other.im, self.radius + other.radius, self.bits)

    def __rsub__(self, other: int) -> Ball:
        return -self + other

    def __mul__(self, other: Ball | complex) -> Ball:
        re, im, bits = self.re, self.im, self.bits
        if isinstance(other, Ball):
            spread = self.size() * other.radius + other.size() * self.radius
            # Flooring the two parts adds less than √2, and flooring the spread less than 1.
            return Ball(
                (re * other.re - im * other.im) >> bits,
                (re * other.im + im * other.re) >> bits,
                (spread >> bits) + 3,
                bits,
            )
        if isinstance(other, int):
            return Ball(re * other, im * other, self.radius * abs(other), bits)
        x, y = int(other.real), int(other.imag)
        if complex(x, y) != other:
            raise TypeError(f"{other} is not an exact constant")
        return Ball(re * x - im * y, re * y + im * x, self.radius * (abs(x) + abs(y)), bits)

    __rmul__ = __mul__

    def __truediv__(self, other: Ball | int) -> Ball:
        """Divide by a whole number or a real ball; ZeroDivisionError if that may be zero."""
        if isinstance(other, int):
            radius = self.radius // abs(other) + 3
            return Ball(self.re // other, self.im // other, radius, self.bits)
        least = abs(other.re) - abs(other.im) - other.radius
        if least <= 0:
            raise ZeroDivisionError("the divisor's ball contains zero")
        bits = self.bits
        re, im = (self.re << bits) // other.re, (self.im << bits) // other.re
        # With midpoints x, y and errors δ, ε: (x + δ)/(y + ε) − x/y = (δ − ε·x/y)/(y + ε).
        spread = (self.radius << bits) + (abs(re) + abs(im) + 2) * (other.radius + abs(other.im))
        return Ball(re, im, spread // least + 3, bits)
