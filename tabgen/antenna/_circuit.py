"""Current, impedance and power. Every argument but `geometry` and `model` broadcasts."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tabgen._errors import InputError
from tabgen.antenna import _theory, _validity
from tabgen.antenna._wire import (
    Complexes,
    Wire,
    check_shapes,
    field_terms,
    finite,
    make_wire,
    wavelength_in_m,
)

Field = ArrayLike | Sequence[ArrayLike]


class PaperTerms(NamedTuple):
    """The quantities of (9)–(13). For a short circuit B and d2 are infinite."""

    B: Any
    d1: Any
    d2: Any
    magnitude: Any


def current(
    *,
    length: ArrayLike,
    radius: ArrayLike,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
    load: ArrayLike,
    field: Field = 1.0,
    geometry: str = "dipole",
    model: str = "ratio",
) -> Any:
    """The complex current in the load, in amperes, for the time factor exp(jωt).

    `length` is a monopole's height or half of a dipole; it, `radius` and `wavelength` are in
    metres, `frequency` in hertz and `load` in ohms. `field`, in V/m, is constant or is
    (E0, E1, E2) for E0 + E1·|κx| + E2·(κx)². `model` is "ratio" or "paper".
    """
    wire = make_wire(length, radius, wavelength_in_m(wavelength, frequency), geometry, model)
    current_a = _current(wire, finite("load", load), field_terms(field))
    _validity.warn(wire)
    return current_a[()]


def load_power(
    *,
    length: ArrayLike,
    radius: ArrayLike,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
    load: ArrayLike,
    field: Field = 1.0,
    geometry: str = "dipole",
    model: str = "ratio",
) -> Any:
    """The mean power ½|I|² Re Z in the load, in watts, where `field` is a peak amplitude."""
    wire = make_wire(length, radius, wavelength_in_m(wavelength, frequency), geometry, model)
    load_ohm = finite("load", load)
    power_w = _theory.power_in_w(_current(wire, load_ohm, field_terms(field)), load_ohm)
    _validity.warn(wire)
    return power_w[()]


def input_impedance(
    *,
    length: ArrayLike,
    radius: ArrayLike,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
    geometry: str = "dipole",
    model: str = "ratio",
) -> Any:
    """The antenna's own complex impedance, in ohms."""
    wire = make_wire(length, radius, wavelength_in_m(wavelength, frequency), geometry, model)
    _validity.warn(wire)
    return _theory.impedance_in_ohm(wire, _theory.respond(wire, 0))[()]


def paper_terms(
    *,
    length: ArrayLike,
    radius: ArrayLike,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
    load: ArrayLike,
    field: ArrayLike = 1.0,
    geometry: str = "dipole",
) -> PaperTerms:
    """B, d1, d2 and |I| of the paper's (10)–(13), for a constant field."""
    wire = make_wire(length, radius, wavelength_in_m(wavelength, frequency), geometry, "paper")
    load_ohm = finite("load", load)
    constant = field_terms(field)
    if len(constant) > 1:
        raise InputError("(9)–(13) hold for a constant field only")
    check_shapes(wire.l_over_lambda, load_ohm, *constant)
    response = _theory.respond(wire, 1)
    magnitude = np.abs(_theory.current_in_a(wire, response, load_ohm, constant))  # (13)
    terms = np.broadcast_arrays(*_theory.conductance_form(wire, response, load_ohm), magnitude)
    _validity.warn(wire)
    return PaperTerms(*(term.copy()[()] for term in terms))


def cautions(
    *,
    length: ArrayLike,
    radius: ArrayLike,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
    model: str = "ratio",
) -> dict[str, Any]:
    """Which results a ValidityWarning is about: booleans for "thick", "near_null", "near_pole"."""
    wavelength_m = wavelength_in_m(wavelength, frequency)
    return _validity.flags(make_wire(length, radius, wavelength_m, "dipole", model))


def _current(wire: Wire, load_ohm: Complexes, field: list[Complexes]) -> Complexes:
    check_shapes(wire.l_over_lambda, load_ohm, *field)
    return _theory.current_in_a(wire, _theory.respond(wire, len(field)), load_ohm, field)
