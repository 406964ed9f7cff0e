"""Find an argument for each binade in which a function's value is subnormal."""

import sys
from fractions import Fraction

from tabgen.engine.number_formats import log2_floor
from tabgen.vectors.probing import Probe


def subnormal_results(probe: Probe) -> list[Fraction]:
    # A value that is subnormal in a wide format is 0 as a double.
    least_normal = float(max(probe.format.least_normal, Fraction(sys.float_info.min)))
    crossings = probe.crossings(lambda sizes: sizes < least_normal)
    return [x for crossing in crossings for x in _one_in_each_binade(probe, *crossing)]


def _one_in_each_binade(probe: Probe, part: int, normal: Fraction, far: Fraction) -> list[Fraction]:
    """Halve the stretch between two arguments, until no binade of results is left out."""
    form = probe.format
    subnormal = range(form.least_exponent - form.places + 1, form.least_exponent)
    by_binade: dict[int, Fraction] = {}

    def binade_at(x: Fraction) -> int:
        """Give the value's exponent, or the next one outside the subnormal ones."""
        parts = probe.exact(x)
        exponent = log2_floor(abs(parts[part])) if parts and parts[part] else subnormal.start - 1
        if exponent in subnormal:
            by_binade.setdefault(exponent, x)
        return min(max(exponent, subnormal.start - 1), subnormal.stop)

    pending = [(normal, binade_at(normal), far, binade_at(far))]
    while pending and len(by_binade) < len(subnormal):
        a, at_a, b, at_b = pending.pop()
        is_missing = any(k not in by_binade for k in range(min(at_a, at_b) + 1, max(at_a, at_b)))
        if is_missing and (middle := probe.between(a, b)) is not None:
            at_middle = binade_at(middle)
            pending += [(a, at_a, middle, at_middle), (middle, at_middle, b, at_b)]
    return list(by_binade.values())
