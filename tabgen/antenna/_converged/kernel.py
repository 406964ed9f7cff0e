"""S(u), the exact kernel of a tube integrated against two sinusoids. Lengths are in radians.

It is (W1) of docs/internals/solver.md. S's term −2 cos u · ln ρ is left out, as it drops out of the
matrix and would only add rounding errors.
"""

import math

import numpy as np
from numpy.polynomial.legendre import leggauss

from tabgen import lookup
from tabgen.antenna._converged import linear
from tabgen.antenna._radio import Complexes, Reals
from tabgen.engine.doubles import horner

# From this many radii on, one chord of the mean square length stands for all.
_FAR_RADII = 30
# For the mean over the tube's circumference, Gauss points in √φ.
_ROOTS, _WEIGHTS = leggauss(24)
_CHORDS = 2 * np.sin(math.pi * ((_ROOTS + 1) / 2) ** 2 / 2)
_CHORD_WEIGHTS = _WEIGHTS * (_ROOTS + 1) / 2
# Of −Cin p/p² and −Si p/p in p², from the highest power. They are good to 1e-16 up to the first
# of these p, and their two lowest terms up to the second.
_SERIES_END, _TWO_TERMS_END = 0.16, 4e-4
_CIN_SERIES, _SI_SERIES = (
    [-((-1) ** k) / (n * math.factorial(n)) for k, n in enumerate(range(first, 11, 2))][::-1]
    for first in (2, 1)
)


def kernel(u: Reals, phase: Complexes, radius: float) -> Complexes:
    """Evaluate S at the distances u ≥ 0, where `phase` is exp(ju)."""
    values = _for_chord(u, phase, math.sqrt(2) * radius, radius)
    near = np.flatnonzero(u < _FAR_RADII * radius)
    around = _for_chord(u[near, None], phase[near, None], radius * _CHORDS, radius)
    values[near] = linear.product(around, _CHORD_WEIGHTS)
    return values


def _for_chord(u: Reals, phase: Complexes, chord: Reals | float, radius: float) -> Complexes:
    plus = np.sqrt(u * u + chord * chord) + u
    minus = chord * chord / plus
    (plus_re, plus_im), (minus_re, minus_im) = _twice_m_of_half(plus), _twice_m_of_half(minus)
    cos, sin = phase.real, phase.imag
    values = np.empty(plus.shape, np.complex128)
    values.real = sin * (plus_im - minus_im) - cos * (plus_re + minus_re)
    # The mean of ln ρ over the circumference is ln a.
    values.imag = sin * (minus_re - plus_re - 2 * np.log(plus / radius)) - cos * (
        plus_im + minus_im
    )
    return values


def _twice_m_of_half(p: Reals) -> tuple[Reals, Reals]:
    """Give the two parts of 2 M(p/2) = −Cin p − j Si p. Most p are small, and need few terms."""
    if (largest := p.max()) > _SERIES_END:
        m = lookup.m(p / 2)
        return 2 * m.real, 2 * m.imag
    square, kept = p * p, slice(-2 if largest < _TWO_TERMS_END else 0, None)
    return horner(_CIN_SERIES[kept], square) * square, horner(_SI_SERIES[kept], square) * p
