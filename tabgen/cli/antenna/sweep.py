"""The columns of `current` and `optimum`, from the antenna's public functions."""

import warnings
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen import antenna
from tabgen._reuse import reusing_work
from tabgen.antenna._radio import (
    OPEN_CIRCUIT_OHM,
    SPEED_OF_LIGHT,
    Complexes,
    Reals,
    omega_of,
    power_in_w,
    radius_for,
    wavelength_in_m,
)
from tabgen.cli.antenna.options import Settings

Columns = dict[str, NDArray[Any]]


class Sweep(NamedTuple):
    settings: Settings
    frequency_hz: Reals
    impedance_ohm: Complexes
    columns: Columns
    # The names of those that any row has.
    cautions: list[str]


def compute(settings: Settings, lengths_m: Reals, omega: float | None) -> Sweep:
    """Either the lengths or the frequencies may be many. Ω, if it is given, sets the radius."""
    if omega is not None:
        radii_m = radius_for(omega, lengths_m)
        settings = settings._replace(radius=radii_m if len(radii_m) > 1 else radii_m.item())
    arguments = settings._asdict() | {"length": lengths_m}
    # The cautions have a column instead.
    with warnings.catch_warnings(), reusing_work():
        warnings.simplefilter("ignore", antenna.ValidityWarning)
        signal = _signal(arguments)
        impedance_ohm = antenna.input_impedance(**_without(arguments, "load", "field", "angle"))
        results = signal | complex_columns("impedance", impedance_ohm)
        if "current_re" in signal:
            results["power"] = power_in_w(signal["current_abs"], settings.load)
            results |= _paper_terms(arguments)

    shape = impedance_ohm.shape
    wavelength_m = wavelength_in_m(settings.wavelength, settings.frequency)
    hertz = SPEED_OF_LIGHT / wavelength_m if settings.frequency is None else settings.frequency
    flags = _cautions(arguments)
    rows = zip(*(raised.tolist() for raised in flags.values()), strict=True)

    columns = {"frequency": hertz} if np.ndim(hertz) else {}
    columns["length"] = np.broadcast_to(lengths_m, shape)
    columns["l_over_lambda"] = lengths_m / wavelength_m
    columns["omega"] = np.broadcast_to(omega_of(lengths_m, settings.radius), shape)
    columns |= results
    columns["caution"] = np.array([" ".join(compress(flags, row)) for row in rows], dtype=object)
    raised = [name for name in flags if flags[name].any()]
    return Sweep(settings, np.broadcast_to(hertz, shape), impedance_ohm, columns, raised)


def complex_columns(name: str, values: Complexes) -> Columns:
    return {f"{name}_re": values.real, f"{name}_im": values.imag}


def _without(arguments: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if name not in names}


def _signal(arguments: dict[str, Any]) -> Columns:
    """The current in the load, or the voltage of an open circuit."""
    if arguments["load"] is None:
        # This is for its errors alone. The work is reused for the impedance.
        antenna.open_circuit_voltage(**_without(arguments, "load"))
        return {}
    if np.isinf(arguments["load"]):
        name, values = "voltage", antenna.open_circuit_voltage(**_without(arguments, "load"))
    else:
        name, values = "current", antenna.current(**arguments)
    return complex_columns(name, values) | {f"{name}_abs": np.abs(values)}


def _paper_terms(arguments: dict[str, Any]) -> Columns:
    if arguments["model"].lower() != "paper" or isinstance(arguments["field"], tuple):
        return {}
    terms = antenna.paper_terms(**_without(arguments, "model", "gap", "angle"))
    columns: Columns = {}
    for name in ("B", "d1", "d2"):
        columns |= complex_columns(name, getattr(terms, name))
    return columns


def _cautions(arguments: dict[str, Any]) -> dict[str, NDArray[np.bool_]]:
    load = arguments["load"]
    finite_load = OPEN_CIRCUIT_OHM if load is None or np.isinf(load) else load
    flags = antenna.cautions(**_without(arguments, "gap", "angle", "load"), load=finite_load)
    # That one is about a current or a voltage.
    return _without(flags, "sensitive") if load is None else flags
