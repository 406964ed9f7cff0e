"""Where the first-order models cannot be trusted."""

import math
import warnings

import numpy as np
from numpy.typing import NDArray

from tabgen.antenna import _first_order
from tabgen.antenna._radio import CAUTIONS, Complexes, Reals
from tabgen.antenna._response import Response
from tabgen.antenna._wire import Wire

Flags = dict[str, NDArray[np.bool_]]

# So that a limit given in decimals falls on the side that the text says.
_SLACK = 1e-9
# Fitted to the converged model, with a tenth to spare: docs/converged.md.
_LOG_OFFSET = 1.2
_OF_DRIVE, _OF_CLOSED, _OF_OPENED, _OF_SCALE, _OF_EXPANSION = 3.0, 0.7, 9.5, 2.2, 1.5


class ValidityWarning(UserWarning):
    """A result lies where the first-order theory, or the paper's form of it, is not to be trusted.

    `cautions` says for which elements. `model="converged"` never gives this warning.

    >>> import warnings
    >>> from tabgen import antenna
    >>> warnings.simplefilter("ignore", antenna.ValidityWarning)
    """


def wire_flags(wire: Wire) -> Flags:
    """Flag the cautions that depend on neither the load nor the field."""
    x, is_first_order = wire.l_over_lambda, wire.model != "converged"
    return {
        "thick": (wire.omega < 12 - _SLACK) & is_first_order,  # (1)
        "near_null": (x > 0.5) & (np.abs(x - np.rint(x)) <= 0.1 + _SLACK) & is_first_order,  # (26)
        "near_pole": (np.abs(x % 0.5 - 0.25) <= 0.05 + _SLACK) & (wire.model == "paper"),
    }


def current_flags(response: Response, load_ohm: Complexes, field: list[Complexes]) -> Flags:
    """Flag every caution of a first-order model. `sensitive` is raised only where no other is."""
    found = wire_flags(response.wire)
    is_unflagged = ~np.logical_or.reduce(list(found.values()))
    with np.errstate(all="ignore"):
        is_doubtful = _doubt(response, load_ohm, field) > 1
    return found | {"sensitive": is_unflagged & is_doubtful}


def _doubt(response: Response, load_ohm: Complexes, field: list[Complexes]) -> Reals:
    """Estimate the second-order terms, relative to the current's numerator and denominator."""
    wire = response.wire
    if wire.model != "paper":
        ratio, expansion = response, np.zeros(())
    else:
        ratio = _first_order.respond(wire._replace(model="ratio"), len(field))
        quotient = response.current_in_a(load_ohm, field) / ratio.current_in_a(load_ohm, field)
        expansion = np.abs(quotient - 1)

    L = math.tau * wire.l_over_lambda
    # The theory's true small parameter, and how its terms shrink on a short wire.
    small, short = (_LOG_OFFSET + np.log1p(L)) / wire.omega, np.minimum(L, 1)
    strength = short**2 * sum(np.abs(term) * L**order for order, term in enumerate(field))
    load = ratio.relative_load(load_ohm)

    above = _OF_DRIVE * small**2 * strength / np.abs(ratio.driven(field))
    below = small**2 * (_OF_CLOSED + _OF_OPENED * np.abs(load) * short)
    below = (below + _OF_SCALE * small * np.abs(ratio.closed)) / np.abs(
        ratio.closed + load * ratio.opened
    )
    return np.asarray(above + below + _OF_EXPANSION * expansion)


def warn(flags: Flags) -> None:
    """Warn once for each cause, at the line that called the public function."""
    for name, raised in flags.items():
        if raised.any():
            share = f" ({raised.sum()} of {raised.size} values)" if raised.size > 1 else ""
            sentence = f'{CAUTIONS[name]}; use model="converged"{share}'
            warnings.warn(sentence, ValidityWarning, stacklevel=3)
