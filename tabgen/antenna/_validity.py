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
# A doubt estimates the error of the first order, in units of this share.
_TOLERATED_ERROR = 0.25
# The weights of the second-order terms. They were fitted so that on 7000 random wires every error
# of 23 % or more has a doubt above 1, and then rounded up: docs/internals/validation.md.
_LOG_OFFSET = 1.2
_OF_DRIVE, _OF_CLOSED, _OF_OPENED, _OF_SCALE = 6.5, 6.3, 32.0, 2.0
_OF_CLOSED_IN_IMPEDANCE, _OF_RESISTANCE = 2.4, 8.2


class ValidityWarning(UserWarning):
    """A result lies where the first-order theory, or the paper's form of it, is not to be trusted.

    `cautions` says for which elements. The default, converged model never gives this warning.

    >>> import warnings
    >>> from tabgen import antenna
    >>> warnings.simplefilter("ignore", antenna.ValidityWarning)
    """


def none_raised(shape: tuple[int, ...]) -> Flags:
    """Give the flags of the converged model, which needs no caution."""
    return {name: np.zeros(shape, bool) for name in CAUTIONS}


def _wire_flags(wire: Wire) -> Flags:
    """Flag the cautions that depend on neither the load nor the field."""
    x = wire.l_over_lambda
    return {
        "thick": wire.omega < 12 - _SLACK,  # (1)
        "near_null": (x > 0.5) & (np.abs(x - np.rint(x)) <= 0.1 + _SLACK),  # (26)
        "near_pole": (np.abs(x % 0.5 - 0.25) <= 0.05 + _SLACK) & (wire.model == "paper"),
    }


def current_flags(response: Response, load_ohm: Complexes, field: list[Complexes]) -> Flags:
    """Flag the cautions about the current in a load."""
    wire = response.wire
    with np.errstate(all="ignore"):
        if wire.model == "ratio":
            return _flags(wire, "sensitive", _doubt_of_current(response, load_ohm, field))
        # The paper's model adds the error of expanding the quotient.
        ratio = _first_order.respond(wire._replace(model="ratio"), len(response.drive))
        own, better = (each.current_in_a(load_ohm, field) for each in (response, ratio))
        expansion = np.abs(own / better - 1) / _TOLERATED_ERROR
        return _flags(wire, "sensitive", _doubt_of_current(ratio, load_ohm, field) + expansion)


def impedance_flags(response: Response) -> Flags:
    """Flag the cautions about the antenna's own impedance, and about its resistance alone.

    In the paper's model the resistance is in doubt on nearly every wire, so all are flagged.
    """
    wire = response.wire
    with np.errstate(all="ignore"):
        doubt = _doubt_of_impedance(response) if wire.model == "ratio" else np.array(math.inf)
    return _flags(wire, "impedance", doubt)


def _flags(wire: Wire, name: str, doubt: Reals) -> Flags:
    """Give the wire's flags, and raise `name` where none of those is but a result is in doubt."""
    flags = _wire_flags(wire)
    return flags | {name: ~np.logical_or.reduce(list(flags.values())) & (doubt > 1)}


def _doubt_of_current(ratio: Response, load_ohm: Complexes, field: list[Complexes]) -> Reals:
    """Weigh the second-order terms against the current's numerator and denominator."""
    L, small, short = _scales(ratio.wire)
    strength = short**2 * sum(np.abs(term) * L**order for order, term in enumerate(field))
    above = _OF_DRIVE * small**2 * strength / np.abs(ratio.driven(field))

    load = ratio.relative_load(load_ohm)
    below = small**2 * (_OF_CLOSED + _OF_OPENED * np.abs(load) * short)
    below = below + _OF_SCALE * small * np.abs(ratio.closed)
    return np.asarray(above + below / np.abs(ratio.closed + load * ratio.opened))


def _doubt_of_impedance(ratio: Response) -> Reals:
    """Weigh the second-order terms against the impedance's numerator and denominator."""
    _, small, short = _scales(ratio.wire)
    above = _OF_CLOSED_IN_IMPEDANCE / np.abs(ratio.closed)
    below = _OF_OPENED * short / np.abs(ratio.opened)
    # The resistance is itself of the first order, so its error is one order larger.
    of_resistance = _OF_RESISTANCE * small * short / np.abs(ratio.opened)
    return np.asarray(np.maximum(small**2 * (above + below), of_resistance))


def _scales(wire: Wire) -> tuple[Reals, Reals, Reals]:
    """Give L, the theory's true small parameter, and the factor that shrinks it on a short wire."""
    L = math.tau * wire.l_over_lambda
    return L, (_LOG_OFFSET + np.log1p(L)) / wire.omega, np.minimum(L, 1)


def warn(flags: Flags) -> None:
    """Warn once for each cause, at the line that called the public function."""
    for name, raised in flags.items():
        if raised.any():
            share = f" ({raised.sum()} of {raised.size} values)" if raised.size > 1 else ""
            sentence = f'{CAUTIONS[name]}; use model="converged"{share}'
            warnings.warn(sentence, ValidityWarning, stacklevel=3)
