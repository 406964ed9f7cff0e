"""The current on a centre-fed tube, by Galerkin's method with piecewise sinusoids.

Lengths are in radians. The equations (W1) to (W9) are those of docs/internals/solver.md.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.legendre import leggauss
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

from tabgen.antenna._converged import linear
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
        """Integrate the current times a field, which is given at `places` along its last axis."""
        return np.asarray(linear.product(field, self.weights))

    def drives(self, angle: float, terms: int) -> Complexes:
        """Integrate for the field's first terms: a wave at this angle in radians, X and X²."""
        X = self.places
        wave = math.sin(angle) * np.cos(X * math.cos(angle))
        return self.integral(np.array([wave, X, X * X][:terms]))


class System:
    """The equations for the currents at the nodes of one mesh.

    The basis function f_m is the tent that is 1 at node m. `parity` is 1 for an even current, and
    −1 for an odd one, which has no tent at the feed.
    """

    def __init__(self, arm: Arm, z: complex, nodes: Reals, S: Complexes, parity: int) -> None:
        self.nodes, self._z, self._first = nodes, z, int(parity < 0)
        self.places, self._falling, self._rising = _quadrature(nodes)

        lengths = np.diff(nodes)[:, None]
        self._matrix = -R0_OHM / 2 * _differenced(_differenced(S, lengths).T, lengths)  # (W4)
        if arm.length < SHORT:
            # (W6), by Gauss's rule over the cosines of the directions.
            sines, wave = 1 - _DIRECTIONS**2, np.cos if parity > 0 else np.sin
            patterns = self.tested(wave(_DIRECTIONS[:, None, None] * self.places))
            patterns *= polyval(arm.radius**2 * sines, _BESSEL)[:, None]
            self._matrix.real = linear.product(
                R0_OHM * (patterns.T * (sines * _DIRECTION_WEIGHTS)), patterns
            )

        self.voltages = self.tested(np.where(self.places < arm.gap / 2, 1 / arm.gap, 0))  # (W4)
        self._overlaps = _overlaps(lengths, self._falling, self._rising) if z else None

    def tested(self, field: NDArray[Any]) -> NDArray[Any]:
        """Give ∫ field·f_m dX for each tent, from field[..., segment, point] at `places`."""
        integrals = np.sum(field * self._falling, axis=-1)
        integrals[..., 1:] += np.sum(field * self._rising, axis=-1)[..., :-1]
        return np.asarray(integrals)

    def currents(self, tested: NDArray[Any]) -> Complexes:
        """Solve for the currents [node, ...] that the fields tested[node, ...] drive."""
        matrix, first = self._matrix, self._first
        if self._overlaps is not None:
            matrix = matrix + self._z * self._overlaps  # (W8)
        currents = np.zeros(tested.shape, complex)
        currents[first:] = linear.solve(matrix[first:, first:], tested[first:])
        return currents

    def driven(self) -> Driven:
        currents, efficiency = self.currents(self.voltages), 1.0
        if self._overlaps is not None:
            radiated = _form(self._matrix.real, currents)
            lost = self._z.real * _form(self._overlaps, currents)
            efficiency = radiated / (radiated + lost)  # (W9)

        # (W5). On each segment, its first node's tent falls and the next one's rises.
        following = np.append(currents[1:], 0)
        weights = currents[:, None] * self._falling + following[:, None] * self._rising
        admittance = complex(linear.product(2 * self.voltages, currents))
        return Driven(admittance, efficiency, self.places.ravel(), weights.ravel())


def systems(
    arm: Arm, splits: int, parity: int = 1, finer_at_edge: int = 1
) -> tuple[System, System]:
    """Set up a coarse mesh and one twice as fine, whose results go to `extrapolated`."""
    nodes = make_nodes(arm, 2 * splits, finer_at_edge)
    S = _kernel_at_nodes(arm, nodes, parity)
    is_perfect = arm.conductivity == math.inf
    z = 0 if is_perfect else series_impedance(arm.radius, arm.conductivity)
    return System(arm, z, nodes[::2], S[::2, ::2], parity), System(arm, z, nodes, S, parity)


def extrapolated(coarse: Any, fine: Any) -> Any:
    """Cancel the leading error, which falls with the square of a segment's length."""
    return (4 * fine - coarse) / 3


def drive(arm: Arm, splits: int = 1) -> Driven:
    """Solve for one volt across the gap. `splits` makes the meshes that many times as fine."""
    coarse, fine = (system.driven() for system in systems(arm, splits))
    return Driven(
        extrapolated(coarse.admittance, fine.admittance),
        min(extrapolated(coarse.efficiency, fine.efficiency), 1),
        np.concatenate([fine.places, coarse.places]),
        # A sum with these weights is extrapolated in the same way.
        np.concatenate([4 * fine.weights, -coarse.weights]) / 3,
    )


def _overlaps(lengths: Reals, falling: Reals, rising: Reals) -> Reals:
    """Give B of (W8). Only a tent's neighbours overlap it."""
    heights = np.sin(lengths * _SHARES) / np.sin(lengths)
    own, shared = np.sum(rising * heights, axis=1), np.sum(falling * heights, axis=1)[:-1]
    # A tent spans the segment before its node, and the one after it.
    diagonal = own + np.append(0, own[:-1])
    return np.asarray(np.diag(diagonal) + np.diag(shared, 1) + np.diag(shared, -1))


def _form(matrix: Reals, currents: Complexes) -> float:
    """Give iᴴ·matrix·i, for a symmetric matrix."""
    parts = currents.real, currents.imag
    return float(sum(linear.product(linear.product(part, matrix), part) for part in parts))


def _quadrature(nodes: Reals) -> tuple[Reals, Reals, Reals]:
    """Give Gauss points, and their weights times the two sinusoids, as [segment, point]."""
    lengths = np.diff(nodes)[:, None]
    rising = np.sin(lengths * _SHARES) * (lengths / np.sin(lengths) * _ALONG_WEIGHTS / 2)
    return nodes[:-1, None] + lengths * _SHARES, rising[:, ::-1], rising


def _kernel_at_nodes(arm: Arm, nodes: Reals, parity: int) -> Complexes:
    """Give S(Xp − Xq) ± S(Xp + Xq) of (W2), for the wire's two arms."""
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
    if parity < 0:
        mirrored, by_sum = -mirrored, -by_sum

    S = np.empty((len(nodes), len(nodes)), np.complex128)
    S[p, q] = S[q, p] = own + mirrored
    both_ways = np.concatenate([by_difference[:0:-1], by_difference])
    # Along the even run, a difference depends on p − q alone, and a sum on p + q.
    S[even, even] = _hankel(both_ways)[::-1] + _hankel(by_sum)
    return S


def _hankel(values: Complexes) -> Complexes:
    """Give the square matrix of values[row + column]."""
    return sliding_window_view(values, (len(values) + 1) // 2)


def _differenced(S: Complexes, lengths: Reals) -> Complexes:
    """Give Wᵀ S, with the W of (W3).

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
