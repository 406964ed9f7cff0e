"""From the arguments as a user gives them to a checked problem, and from results back."""

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tabgen._common import arrays
from tabgen._common.errors import InputError
from tabgen.antenna._radio import (
    Complexes,
    Reals,
    positive,
    radius_for,
    real_numbers,
    wavelength_in_m,
)
from tabgen.antenna._wire import Wire, check_load, check_position, common_shape, finite, make_wire

Field = ArrayLike | Sequence[ArrayLike]
_UNITS = {
    **dict.fromkeys(("length", "radius", "wavelength", "gap", "position"), "m"),
    **dict.fromkeys(("field", "E0", "E1", "E2"), "V/m"),
    **{"frequency": "Hz", "load": "ohm", "angle": "deg", "conductivity": "S/m"},
    **{"voltage": "V", "z0": "ohm", "match": "ohm"},
}


class Setup(NamedTuple):
    """A question about an antenna, as the user gave it. The first ten are as in `current`.

    A tuple as the field is (E0, E1, E2), and anything else is an array of constant fields.
    """

    length: Any = None
    radius: Any = None
    wavelength: Any = None
    frequency: Any = None
    load: Any = 0
    field: Any = 1.0
    geometry: str = "dipole"
    model: str = "converged"
    gap: Any = None
    angle: Any = None
    conductivity: Any = None
    position: Any = 0
    voltage: Any = 1.0
    z0: Any = 50
    # An impedance in series between the antenna and the load, or the line.
    match: Any = 0
    # Whether an infinite load is an open circuit, and not an error.
    allows_open: bool = False
    # Whether the user could choose another model, which `Dipole` and `Monopole` do not offer.
    offers_other_models: bool = True

    def wavelength_in_m(self) -> Any:
        return wavelength_in_m(
            arrays.in_unit("wavelength", self.wavelength, "m"),
            arrays.in_unit("frequency", self.frequency, "Hz"),
        )

    def at_lengths(self, lengths_m: Reals, omega: float | None) -> "Setup":
        """Set the lengths, and also the radii if the paper's Ω is given in their place."""
        radius = self.radius if omega is None else radius_for(float(omega), lengths_m)
        return self._replace(length=lengths_m, radius=radius)


class Problem:
    """A checked setup. If any argument is masked, its arrays hold the unmasked elements alone."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        given = {name: value for name, value in setup._asdict().items() if name in _UNITS}
        terms = _field_terms(given.pop("field"))
        given = {n: arrays.in_unit(n, value, _UNITS[n]) for n, value in (given | terms).items()}

        self._labelled = list(filter(arrays.is_labelled, given.values()))
        self._mask = None
        if masks := [np.ma.getmaskarray(x) for x in given.values() if arrays.is_masked(x)]:
            plain = {name: np.asarray(x) for name, x in given.items() if x is not None}
            shape = common_shape(*plain.values())
            self._mask = np.broadcast_to(reduce(np.logical_or, masks), shape)
            given |= {name: np.broadcast_to(x, shape)[~self._mask] for name, x in plain.items()}

        self.wire: Wire = make_wire(
            given["length"],
            given["radius"],
            wavelength_in_m(given["wavelength"], given["frequency"]),
            setup.geometry,
            setup.model,
            given["gap"],
            given["angle"],
            given["conductivity"],
        )
        if self.wire.images == 2:
            self.wire = self.wire.above_the_horizon()
        self.load_ohm: Complexes = check_load(given["load"], setup.allows_open)
        self.field: list[Complexes] = [finite(name, given[name]) for name in terms]
        self.voltage_v: Complexes = finite("voltage", given["voltage"])
        self.z0_ohm: Reals = positive("z0", given["z0"])
        self.match_ohm: Complexes = finite("match", given["match"])
        position_m = real_numbers("position", given["position"])
        others = self.load_ohm, self.match_ohm, *self.field, self.voltage_v, self.z0_ohm, position_m
        self.shape = common_shape(self.wire.l_over_lambda, *others)
        self.position_m: Reals = check_position(position_m, self.wire)

        is_oblique = self.wire.angle is not None and self.wire.angle != 90
        if any(np.any((term != 0) & is_oblique) for term in self.field[1:]):
            raise InputError("an angle applies to a plane wave, so the field can have no E1 or E2")

    def as_given(self, values: Any) -> Any:
        """Give a result the arguments' mask, or their labels if they agree on those."""
        result = np.array(np.broadcast_to(values, self.shape))
        if self._mask is not None:
            whole = np.zeros(self._mask.shape, result.dtype)
            whole[~self._mask] = result
            return np.ma.MaskedArray(whole, self._mask.copy())
        fitting = [given for given in self._labelled if given.shape == result.shape]
        indexes = [given.index for given in fitting if arrays.is_from_pandas(given)]
        if not fitting or not all(index.equals(indexes[0]) for index in indexes):
            return result[()]
        labelled = arrays.shaped_like(fitting[0], result)
        # It is no longer what the argument's name says.
        return (
            labelled.rename(None) if hasattr(labelled, "rename") and result.ndim == 1 else labelled
        )


def _field_terms(field: object) -> dict[str, Any]:
    if not isinstance(field, tuple):
        return {"field": field}
    if len(field) != 3:
        raise InputError("field must be a number, a list or an array of them, or (E0, E1, E2)")
    return {f"E{order}": term for order, term in enumerate(field)}
