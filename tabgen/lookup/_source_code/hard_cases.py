"""The cases of the exported lookup's self-test."""

import math

import numpy as np

from tabgen._common.arrays import Doubles
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS
from tabgen.engine.fast.backends import NUMPY
from tabgen.engine.fast.nearest import nearest_array
from tabgen.engine.functions import Function
from tabgen.lookup import _scheme as scheme

# In wavelengths: each zone and its ends, the edges of tiles, and where G0 is least.
_PLACES = (1e-40, 1e-3, 0.125, 32.5 / 256, 1, 4.37, 2815.5 / 256, 11, 11.1, 1e6 + 0.1)
_POLES = (0.25, 4.75, 10.75, 11.25, 1000.75)
_OUTSIDE = (-1.0, 2 * scheme.LARGEST)
CASE_COUNT = len(_PLACES) + 3 * len(_POLES) + 1 + len(_OUTSIDE)
# The lookup's bounds, and the rounding of the true values.
_NEAR, _FAR = 1.12e-15, 1.02e-14


def hard_cases(function: Function, scale: scheme.Scale) -> Doubles:
    """Give rows of an argument, the true value's parts, and the error allowed, or 0 for NaN."""
    wavelength = 1 if scale.in_wavelengths else math.tau
    poles = np.array(_POLES) * wavelength
    beside = [np.nextafter(poles, 0), poles, poles * (1 + 1e-9)]
    x = np.concatenate([np.array(_PLACES) * wavelength, *beside, [scheme.LARGEST]])
    true = nearest_array(function, x, L_OVER_LAMBDA if scale.in_wavelengths else RADIANS, NUMPY)
    x, true = np.append(x, _OUTSIDE), np.append(true, [math.nan] * len(_OUTSIDE))
    allowed = np.where(np.isnan(true), 0, np.where(x <= scale.tiles_end, _NEAR, _FAR))
    return np.column_stack([x, np.nan_to_num(true.real), np.nan_to_num(true.imag), allowed])
