"""Current, voltage, impedance and power. Every argument but `geometry` and `model` broadcasts."""

# So that help() shows ArrayLike by its name, and not as all that it stands for.
from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tabgen._common.errors import InputError
from tabgen.antenna import _validity
from tabgen.antenna._problem import Field, Setup
from tabgen.antenna._radio import OPEN_CIRCUIT_OHM
from tabgen.antenna._sweep import Sweep

# For a result that does not depend on the load.
_NO_LOAD = 0
# What `cautions` tries if it is given no load.
_USUAL_LOADS_OHM = (0, 73, 300, 2000, 1e6)


class PaperTerms(NamedTuple):
    """The quantities of (9)–(13), which `paper_terms` returns.

    Attributes:
        B, d1, d2: Those of (10), (11) and (12), which have no unit. For a short circuit B and d2
            are infinite.
        magnitude: |I| by (13), in amperes.
    """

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
    model: str = "converged",
    gap: ArrayLike | None = None,
    angle: ArrayLike | None = None,
) -> Any:
    """The complex current in the load, in amperes, for the time factor exp(jωt).

    Numbers may be arrays, which broadcast, or quantities of pint or astropy, which are converted.

    Args:
        length: A monopole's height, or half of a dipole, in metres.
        radius: The wire's radius, in metres.
        wavelength, frequency: One of the two, in metres or in hertz.
        load: The complex impedance at the feed, in ohms; 0 is a short circuit.
        field: The peak field along the wire in V/m. A tuple (E0, E1, E2) is one field that varies
            as E0 + E1·|κx| + E2·(κx)², and a list is several constant fields.
        geometry: "dipole", or "monopole" over perfect ground.
        model: "converged" solves the wire's integral equation. "ratio" and "paper" are two forms
            of the first-order theory of 1944, which can be far off.
        gap: For the converged model, the feed gap in metres. It is at most a tenth of the length,
            and by default four radii for a dipole and two for a monopole.
        angle: For the converged model, the degrees between the wave's direction and the wire; 90
            by default. `field` is then the wave's own amplitude.

    Returns:
        complex128 in the arguments' shape, with a Series' index or a masked array's mask.

    Raises:
        InputError: For an argument that is malformed, or past the model's limits.

    Warns:
        ValidityWarning: Where a first-order model is not to be trusted.

    >>> from tabgen import antenna
    >>> wire = dict(length=0.25, radius=1e-5, wavelength=1)
    >>> print(f"{1000 * antenna.current(load=0, **wire):.2f} mA")
    3.11-1.93j mA
    """
    sweep = Sweep(
        Setup(length, radius, wavelength, frequency, load, field, geometry, model, gap, angle)
    )
    _validity.warn(sweep.current_cautions())
    return sweep.as_given(sweep.current_a)


def load_power(
    *,
    length: ArrayLike,
    radius: ArrayLike,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
    load: ArrayLike,
    field: Field = 1.0,
    geometry: str = "dipole",
    model: str = "converged",
    gap: ArrayLike | None = None,
    angle: ArrayLike | None = None,
) -> Any:
    """The mean power ½|I|² Re Z in the load, in watts.

    The arguments, errors and warnings are those of `current`; `field` is a peak amplitude.

    >>> from tabgen import antenna
    >>> wire = dict(length=0.25, radius=1e-5, wavelength=1)
    >>> print(f"{1000 * antenna.load_power(load=78 - 45j, **wire):.3f} mW")
    0.174 mW
    """
    sweep = Sweep(
        Setup(length, radius, wavelength, frequency, load, field, geometry, model, gap, angle)
    )
    _validity.warn(sweep.current_cautions())
    return sweep.as_given(sweep.power_w)


def open_circuit_voltage(
    *,
    length: ArrayLike,
    radius: ArrayLike,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
    field: Field = 1.0,
    geometry: str = "dipole",
    model: str = "converged",
    gap: ArrayLike | None = None,
    angle: ArrayLike | None = None,
) -> Any:
    """The complex voltage across open terminals, in volts.

    The current in a load Z is this, divided by Z plus `input_impedance`. The arguments, errors and
    warnings are those of `current`.

    >>> from tabgen import antenna
    >>> wire = dict(length=0.25, radius=1e-5, wavelength=1)
    >>> print(f"{abs(antenna.open_circuit_voltage(**wire)):.3f} V")
    0.330 V
    """
    sweep = Sweep(
        Setup(length, radius, wavelength, frequency, _NO_LOAD, field, geometry, model, gap, angle)
    )
    _validity.warn(sweep.current_cautions(OPEN_CIRCUIT_OHM))
    return sweep.as_given(sweep.open_voltage_v)


def input_impedance(
    *,
    length: ArrayLike,
    radius: ArrayLike,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
    geometry: str = "dipole",
    model: str = "converged",
    gap: ArrayLike | None = None,
) -> Any:
    """The antenna's own complex impedance, in ohms.

    The arguments, errors and warnings are those of `current`.

    >>> from tabgen import antenna
    >>> wire = dict(length=0.25, radius=1e-5, wavelength=1)
    >>> print(f"{antenna.input_impedance(**wire):.1f} Ω")
    78.1+44.8j Ω
    """
    sweep = Sweep(
        Setup(length, radius, wavelength, frequency, geometry=geometry, model=model, gap=gap)
    )
    _validity.warn(sweep.impedance_cautions())
    return sweep.as_given(sweep.impedance_ohm)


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
    """B, d1, d2 and |I| of the paper's (10)–(13), as `PaperTerms`.

    The arguments, errors and warnings are those of `current`, but the field must be constant.

    >>> from tabgen import antenna
    >>> terms = antenna.paper_terms(length=0.5, radius=1e-5, wavelength=1, load=2000)
    >>> print(f"{terms.B.real:.1f}")
    15.9
    """
    sweep = Sweep(Setup(length, radius, wavelength, frequency, load, field, geometry, "paper"))
    if len(sweep.field) > 1:
        raise InputError("(9)–(13) hold for a constant field only")
    _validity.warn(sweep.current_cautions())
    magnitude = np.abs(sweep.current_a)  # (13)
    return PaperTerms(*map(sweep.as_given, (*sweep.paper_terms, magnitude)))


def cautions(
    *,
    length: ArrayLike,
    radius: ArrayLike,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
    model: str = "converged",
    load: ArrayLike | None = None,
    field: Field = 1.0,
    geometry: str = "dipole",
) -> dict[str, Any]:
    """Which results of the models "ratio" and "paper" a ValidityWarning is about.

    The arguments and errors are those of `current`. Without a load, "sensitive" is raised if it
    would be for any of several resistances from 0 to 1 MΩ. The converged model raises no caution.

    Returns:
        Booleans in the arguments' shape for "thick", "near_null", "near_pole", "sensitive" and
        "impedance". The last two say that the current, or the input impedance, may be more than
        25 % off. They are raised only where none of the first three is.

    >>> from tabgen import antenna
    >>> wire = dict(length=[0.5, 1.0], radius=1e-5, wavelength=1)
    >>> antenna.cautions(model="ratio", **wire)["near_null"].tolist()
    [False, True]
    """
    given = _NO_LOAD if load is None else load
    sweep = Sweep(Setup(length, radius, wavelength, frequency, given, field, geometry, model))
    sweep.check_limits()
    flags = sweep.current_cautions() | sweep.impedance_cautions()
    for load_ohm in np.array(_USUAL_LOADS_OHM, complex) if load is None else ():
        flags["sensitive"] |= sweep.current_cautions(load_ohm)["sensitive"]
    return {name: sweep.as_given(raised) for name, raised in flags.items()}
