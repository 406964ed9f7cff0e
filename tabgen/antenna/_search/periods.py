"""The converged model's current over full periods of the length, from few solutions."""

import math

import numpy as np

from tabgen._common.progress import Progress
from tabgen.antenna._converged import band, linear
from tabgen.antenna._converged.arms import make_arms
from tabgen.antenna._converged.band import DRIVES, Estimate
from tabgen.antenna._converged.galerkin import drive
from tabgen.antenna._converged.mesh import Arm
from tabgen.antenna._problem import Problem
from tabgen.antenna._radio import Complexes, Reals

# A thin wire's resonance is some ten of these steps wide.
STEPS_A_PERIOD = 2000
# Of the greatest current in a period.
_TOLERANCE = 5e-4


def magnitudes(problem: Problem, progress: Progress) -> Reals:
    """Give |I| up to a constant factor, for one load and field, at lengths in even steps."""
    wire = problem.wire
    angle = math.radians(90 if wire.angle is None else float(wire.angle))
    load_ohm, terms = wire.images * problem.load_ohm, np.array(problem.field)
    # The fit wants numbers of a size near 1.
    reach = math.tau * float(wire.l_over_lambda.max())
    terms = terms / sum(abs(term) * reach**order for order, term in enumerate(terms))

    def solve(arm: Arm) -> Complexes:
        driven = drive(arm)
        return band.solution(driven, linear.product(terms[None], driven.drives(angle, len(terms))))

    def currents(found: Estimate) -> tuple[Reals, Reals]:
        """Give the currents' sizes by (W5), and their errors."""
        loaded = np.abs(1 + load_ohm * found.admittance())
        sizes = np.abs(found.values[:, DRIVES]) / loaded
        errors = found.errors[:, DRIVES] + sizes * abs(load_ohm) * found.admittance_error()
        return sizes, errors / loaded

    def doubt(found: Estimate) -> Reals:
        sizes, errors = currents(found)
        starts = np.arange(0, len(sizes), STEPS_A_PERIOD)
        greatest = np.maximum.reduceat(sizes, starts).repeat(STEPS_A_PERIOD)[: len(sizes)]
        return np.asarray(errors / (_TOLERANCE * greatest))

    return currents(band.estimate(make_arms(wire), solve, doubt, progress))[0]
