"""Where the nodes lie along one arm of the wire. All lengths are in radians."""

import math
from typing import NamedTuple

import numpy as np

from tabgen.antenna._radio import Reals

# These describe the coarsest mesh.
_PER_WAVELENGTH = 28
# Segments lengthen by this share of their distance from the gap's edge and from the end.
_GROWTH = 0.65
_LEAST_SEGMENTS = 8
_IN_HALF_GAP = 3
# The driving field jumps at the gap's edge, however wide that is.
_AT_WIDE_GAP = 1 / 10
# The current has a root singularity at the end, on the scale of the radius.
_END_IN_RADII = 1 / 800
# The matrix divides by a segment's length twice, so on a very thin wire the grading stops here.
_END_IN_LENGTHS = 1e-6
# Of a node's place, in lengths of the arm.
_ROUNDING = 2e-15


class Arm(NamedTuple):
    """Half of a dipole."""

    length: float
    radius: float
    gap: float
    # In siemens a radian.
    conductivity: float = math.inf


def make_nodes(arm: Arm, splits: int, finer_at_edge: int = 1) -> Reals:
    """Place the nodes from the centre to the end, with a node on the gap's edge.

    `splits` divides every segment of the coarsest mesh into that many, with smooth grading. The
    grading starts from segments `finer_at_edge` times as short as usual at the gap's edge.
    """
    length, radius, gap, _ = arm
    longest = min(math.tau / _PER_WAVELENGTH, length / _LEAST_SEGMENTS)
    edge = gap / 2
    in_gap = min(edge / _IN_HALF_GAP, longest)
    at_edge = min(in_gap, longest * _AT_WIDE_GAP) / finer_at_edge
    at_end = min(max(radius * _END_IN_RADII, length * _END_IN_LENGTHS), longest)

    within = _Grading(at_edge, in_gap)
    count = within.segments(edge)
    inside = edge - within.distance(np.linspace(count, 0, splits * math.ceil(count - 1e-9) + 1))
    inside[0] = 0

    half = (length - edge) / 2
    near, far = _Grading(at_edge, longest), _Grading(at_end, longest)
    first, second = near.segments(half), far.segments(half)
    counts = np.linspace(0, first + second, splits * math.ceil(first + second) + 1)[1:]
    outside = np.where(
        counts <= first,
        edge + near.distance(counts),
        length - far.distance(first + second - counts),
    )
    return np.concatenate([inside, outside])


class Segments(NamedTuple):
    in_gap: int
    in_all: int


def count_segments(arm: Arm) -> Segments:
    """Count the segments of the coarsest mesh."""
    nodes = make_nodes(arm, 1)
    return Segments(int(np.count_nonzero(nodes < arm.gap / 2)), len(nodes) - 1)


def even_run(nodes: Reals) -> slice:
    """Find the nodes of the longest segments, which lie together and differ by roundings alone."""
    lengths = np.diff(nodes)
    longest = int(lengths.argmax())
    others = np.flatnonzero(lengths < lengths[longest] - _ROUNDING * nodes[-1])
    first = others[others < longest].max(initial=-1) + 1
    return slice(first, others[others > longest].min(initial=len(lengths)) + 1)


class _Grading(NamedTuple):
    """Segments that grow geometrically from `shortest`, and are even from `longest` on."""

    shortest: float
    longest: float

    def segments(self, distance: float) -> float:
        graded = min(distance, (self.longest - self.shortest) / _GROWTH)
        even = (distance - graded) / self.longest
        return math.log1p(_GROWTH * graded / self.shortest) / _GROWTH + even

    def distance(self, count: Reals) -> Reals:
        graded = np.minimum(count, math.log(self.longest / self.shortest) / _GROWTH)
        return (
            self.shortest * np.expm1(_GROWTH * graded) / _GROWTH + (count - graded) * self.longest
        )
