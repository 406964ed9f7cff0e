"""The current on a centre-fed tube, by Galerkin's method with piecewise sinusoids.

Lengths are in radians. The equations (W1) to (W9) are those of docs/converged.md.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.legendre import leggauss
from numpy.polynomial.polynomial import polyval

from tabgen.antenna._converged.kernel import kernel
from tabgen.antenna._converged.loss import series_impedance
from tabgen.antenna._converged.mesh import Arm, even_run, make_nodes
from tabgen.antenna._radio import Complexes, Reals
from tabgen.antenna._wire import R0_OHM

# Below this half length the resistance cancels in the matrix, and is taken from the far field.
SHORT = 1
_ALONG, _ALONG_WEIGHTS = leggauss(4)
_SHARES = (_ALONG + 1) / 2
_DIRECTIONS, _DIRECTION_WEIGHTS = leggauss(8)
# J0(z) in powers of z², for z below 0.1.
_BESSEL = (1, -1 / 4, 1 / 64, -1 / 2304)


class Driven(NamedTuple):
    """The current that one volt across the gap drives, as weights for integrals along one arm."""

    admittance: complex
    efficiency: float
    places: Reals
    weights: Complexes

    def integral(self, field: Reals) -> Complexes:
        """Of the current times a field, which is given at `places` along its last axis."""
        return np.asarray(field @ self.weights)

    def drives(self, angle: float, terms: int) -> Complexes:
        """The integrals for the field's first terms: a wave at this angle in radians, X and X²."""
        X = self.places
        wave = math.sin(angle) * np.cos(X * math.cos(angle))
        return self.integral(np.array([wave, X, X * X][:terms]))


def drive(arm: Arm, splits: int = 1) -> Driven:
    """Extrapolated from two meshes, as the error falls with the square of a segment's length."""
    nodes = make_nodes(arm, 2 * splits)
    S = _kernel_at_nodes(arm, nodes)
    is_perfect = arm.conductivity == math.inf
    z = 0 if is_perfect else series_impedance(arm.radius, arm.conductivity)

    coarse, fine = _solve(arm, z, nodes[::2], S[::2, ::2]), _solve(arm, z, nodes, S)
    return Driven(
        (4 * fine.admittance - coarse.admittance) / 3,
        min((4 * fine.efficiency - coarse.efficiency) / 3, 1),
        np.concatenate([fine.places, coarse.places]),
        np.concatenate([4 * fine.weights, -coarse.weights]) / 3,
    )


def _solve(arm: Arm, z: complex, nodes: Reals, S: Complexes) -> Driven:
    """On one mesh, with z ohms a radian. The basis function f_m is the tent that is 1 at node m."""
    places, falling, rising = _quadrature(nodes)

    def tested(field: Reals) -> Reals:
        """∫ field·f_m dX for each tent, along the last axis."""
        integrals = np.sum(field * falling, axis=-1)
        integrals[..., 1:] += np.sum(field * rising, axis=-1)[..., :-1]
        return np.asarray(integrals)

    lengths = np.diff(nodes)[:, None]
    matrix = -R0_OHM / 2 * _differenced(_differenced(S, lengths).T, lengths)  # (W4)
    if arm.length < SHORT:
        # (W6), by Gauss's rule over the cosines of the directions.
        sines = 1 - _DIRECTIONS**2
        patterns = tested(np.cos(_DIRECTIONS[:, None, None] * places))
        patterns *= polyval(arm.radius**2 * sines, _BESSEL)[:, None]
        matrix.real = R0_OHM * (patterns.T * (sines * _DIRECTION_WEIGHTS)) @ patterns

    voltages = tested(np.where(places < arm.gap / 2, 1 / arm.gap, 0))  # (W4)
    overlaps = _overlaps(lengths, falling, rising) if z else None
    lossy = matrix if overlaps is None else matrix + z * overlaps  # (W8)
    currents = np.asarray(np.linalg.solve(lossy, voltages), complex)

    efficiency = 1.0
    if overlaps is not None:
        radiated, lost = _form(matrix.real, currents), z.real * _form(overlaps, currents)
        efficiency = radiated / (radiated + lost)  # (W9)

    # (W5). On each segment, its first node's tent falls and the next one's rises.
    weights = currents[:, None] * falling + np.append(currents[1:], 0)[:, None] * rising
    return Driven(complex(2 * voltages @ currents), efficiency, places.ravel(), weights.ravel())


def _overlaps(lengths: Reals, falling: Reals, rising: Reals) -> Reals:
    """B of (W8). Only a tent's neighbours overlap it."""
    heights = np.sin(lengths * _SHARES) / np.sin(lengths)
    own, shared = np.sum(rising * heights, axis=1), np.sum(falling * heights, axis=1)[:-1]
    # A tent spans the segment before its node, and the one after it.
    diagonal = own + np.append(0, own[:-1])
    return np.asarray(np.diag(diagonal) + np.diag(shared, 1) + np.diag(shared, -1))


def _form(matrix: Reals, currents: Complexes) -> float:
    """iᴴ·matrix·i, for a symmetric matrix."""
    return float(currents.real @ matrix @ currents.real + currents.imag @ matrix @ currents.imag)


def _quadrature(nodes: Reals) -> tuple[Reals, Reals, Reals]:
    """[segment, point]: Gauss points, and their weights times the two sinusoids on a segment."""
    lengths = np.diff(nodes)[:, None]
    rising = np.sin(lengths * _SHARES) * (lengths / np.sin(lengths) * _ALONG_WEIGHTS / 2)
    return nodes[:-1, None] + lengths * _SHARES, rising[:, ::-1], rising


def _kernel_at_nodes(arm: Arm, nodes: Reals) -> Complexes:
    """(W2): S(Xp − Xq) + S(Xp + Xq), for the wire's two arms."""
    # Among evenly spaced nodes the same few distances recur, and are computed once.
    even = even_run(nodes)
    run, is_graded = nodes[even], np.tri(len(nodes), dtype=bool)
    is_graded[even, even] = False
    recurring = np.concatenate([run - run[0], run[0] + run, run[-1] + run[1:]])
    p, q = np.nonzero(is_graded)

    phases = np.exp(1j * nodes)
    outer, inner = phases[p], phases[q]
    values = kernel(
        np.concatenate([nodes[p] - nodes[q], nodes[p] + nodes[q], recurring]),
        np.concatenate([outer * inner.conj(), outer * inner, np.exp(1j * recurring)]),
        arm.radius,
    )
    own, mirrored, by_difference, by_sum = np.split(values, np.cumsum([len(p), len(p), len(run)]))

    S = np.empty((len(nodes), len(nodes)), np.complex128)
    S[p, q] = S[q, p] = own + mirrored
    both_ways = np.concatenate([by_difference[:0:-1], by_difference])
    # Along the even run, a difference depends on p − q alone, and a sum on p + q.
    S[even, even] = _hankel(both_ways)[::-1] + _hankel(by_sum)
    return S


def _hankel(values: Complexes) -> Complexes:
    """The square matrix of values[row + column]."""
    return sliding_window_view(values, (len(values) + 1) // 2)


def _differenced(S: Complexes, lengths: Reals) -> Complexes:
    """Wᵀ S, with the W of (W3).

    As cot h = 1/sin h − tan(h/2), neighbouring rows can be subtracted before anything large
    multiplies them.
    """
    # Real factors multiply the two parts as plain numbers, which is quicker.
    rows, half_tangents = np.ascontiguousarray(S).view(np.float64), np.tan(lengths / 2)
    slopes = rows[1:] - rows[:-1]
    slopes *= 1 / np.sin(lengths)
    half_tangents[1:] += half_tangents[:-1].copy()

    result = rows[:-1] * half_tangents
    result[0] += slopes[0]
    result[1:] += slopes[1:] - slopes[:-1]
    return result.view(np.complex128)
