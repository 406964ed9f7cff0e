"""Results for a list of lengths or frequencies, as columns for the commands."""

from collections.abc import Iterator
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._progress import Progress
from tabgen.antenna import _first_order, _validity
from tabgen.antenna._response import power_in_w
from tabgen.antenna._setup import Problem, Setup
from tabgen.antenna._wire import OPEN_CIRCUIT_OHM, SPEED_OF_LIGHT, Complexes


class Sweep:
    """One of the setup's arguments is an array. Its load may also be None, or infinite."""

    def __init__(self, setup: Setup, progress: Progress) -> None:
        self.setup = setup
        self.is_open = setup.load is not None and np.isinf(setup.load)
        has_load = setup.load is not None and not self.is_open
        problem = Problem(setup if has_load else setup._replace(load=0))
        wire, field, load_ohm = problem.wire, problem.field, problem.load_ohm
        response = problem.respond(setup.load is not None, progress)
        self.impedance_ohm = response.impedance_in_ohm()
        frequency = (
            SPEED_OF_LIGHT / setup.wavelength_in_m() if setup.frequency is None else setup.frequency
        )
        self.frequency_hz = np.broadcast_to(frequency, problem.shape)

        self.columns: dict[str, NDArray[Any]] = {}
        if np.ndim(frequency):
            self.columns["frequency"] = self.frequency_hz
        self.columns["length"] = np.broadcast_to(setup.length, problem.shape)
        self.columns |= {"l_over_lambda": wire.l_over_lambda, "omega": wire.omega}

        self._flags = _validity.wire_flags(wire)
        if self.is_open:
            self._add("voltage", response.voltage_in_v(field), with_size=True)
            self._flags = _validity.current_flags(response, OPEN_CIRCUIT_OHM, field)
        elif has_load:
            self._add(
                "current", current_a := response.current_in_a(load_ohm, field), with_size=True
            )
            self._flags = _validity.current_flags(response, load_ohm, field)
        self._add("impedance", self.impedance_ohm)
        if has_load:
            self.columns["power"] = power_in_w(current_a, load_ohm)
        if has_load and wire.model == "paper" and len(field) == 1:
            terms = _first_order.conductance_form(response, load_ohm)
            for name, values in zip(("B", "d1", "d2"), terms, strict=True):
                self._add(name, values)

        rows = zip(*(raised.tolist() for raised in self._flags.values()), strict=True)
        cautions = [" ".join(compress(self._flags, row)) for row in rows]
        self.columns["caution"] = np.array(cautions, dtype=object)

    def _add(self, name: str, values: Complexes, with_size: bool = False) -> None:
        self.columns[f"{name}_re"], self.columns[f"{name}_im"] = values.real, values.imag
        if with_size:
            self.columns[f"{name}_abs"] = np.abs(values)

    def cautions(self) -> Iterator[tuple[str, str]]:
        return _validity.explanations(self._flags, "--model converged")

    def reflection(self, z0_ohm: float) -> Complexes:
        with np.errstate(invalid="ignore"):
            return np.asarray((self.impedance_ohm - z0_ohm) / (self.impedance_ohm + z0_ohm))

    def standing_wave_ratio(self, z0_ohm: float) -> NDArray[np.float64]:
        """(1 + |Γ|)/(1 − |Γ|), in a form that does not cancel on a short wire."""
        impedance = self.impedance_ohm
        total = np.abs(impedance + z0_ohm) + np.abs(impedance - z0_ohm)
        with np.errstate(all="ignore"):
            return np.asarray(total**2 / (4 * z0_ohm * impedance.real))
