"""What a `Dipole` or a `Monopole` can be asked."""

# So that help() shows ArrayLike by its name, and not as all that it stands for.
from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Iterator
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from tabgen._errors import InputError
from tabgen.antenna._build import Stock, make_build, make_stock, plain, size_in_m
from tabgen.antenna._converged.solving import Memory
from tabgen.antenna._problem import Field, Problem, Setup
from tabgen.antenna._radio import SPEED_OF_LIGHT, Reals, positive, real_numbers
from tabgen.antenna._response import Response
from tabgen.antenna._search import resonance
from tabgen.antenna._wire import common_shape

Conductivity = ArrayLike | str | None


class Antenna:
    """What the two geometries share."""

    __slots__ = ("_build", "_memory")
    _geometry: ClassVar[str]
    _size_name: ClassVar[str]
    _arm_count: ClassVar[int]

    def __init__(
        self, size: Any, *, radius: Any, diameter: Any, gap: Any, conductivity: Conductivity
    ) -> None:
        length_m = size_in_m(self._size_name, size) / self._arm_count
        stock = make_stock(radius, diameter, gap, conductivity)
        with self._naming_the_arm():
            self._build = make_build(length_m, stock, images=2 // self._arm_count)
        self._memory = Memory()

    @classmethod
    def resonant(
        cls,
        frequency: ArrayLike,
        *,
        radius: ArrayLike | None = None,
        diameter: ArrayLike | None = None,
        gap: ArrayLike | None = None,
        conductivity: Conductivity = None,
    ) -> Self:
        """The antenna that is cut to its first resonance, where its reactance is zero.

        Args:
            frequency: In hertz.
            radius, diameter, gap, conductivity: As for the class itself.

        Raises:
            InputError: As for the class, and if such a wire has no resonance within the limits.

        >>> from tabgen.antenna import Dipole
        >>> print(f"{Dipole.resonant(7.1e6, diameter=0.002).total_length:.2f} m")
        20.54 m
        """
        stock = make_stock(radius, diameter, gap, conductivity)
        hertz = positive("frequency", plain("frequency", frequency, "Hz"))
        shape = common_shape(hertz, *(value for value in stock if value is not None))

        lengths_m = np.empty(shape)
        for index in np.ndindex(shape):
            one: Any = [
                x if x is None else np.broadcast_to(x, shape)[index] for x in (hertz, *stock)
            ]
            lengths_m[index] = resonance.first_length_m(cls._geometry, one[0], Stock(*one[1:]))
        return cls(
            cls._arm_count * lengths_m,
            radius=radius,
            diameter=diameter,
            gap=gap,
            conductivity=conductivity,
        )

    @property
    def radius(self) -> Any:
        """The wire's, in metres."""
        return _given_out(self._build.radius_m)

    @property
    def diameter(self) -> Any:
        """The wire's, in metres."""
        return _given_out(2 * self._build.radius_m)

    @property
    def gap(self) -> Any:
        """The feed's width in metres, also if that is the default."""
        return _given_out(self._build.gap_m)

    @property
    def conductivity(self) -> Any:
        """In S/m, also if a material was named. None for a perfect wire."""
        conductivity = self._build.conductivity
        return None if np.all(conductivity == math.inf) else _given_out(conductivity)

    def impedance(self, frequency: ArrayLike) -> Any:
        """The complex impedance at the feed, in ohms, with the wire's loss.

        Args:
            frequency: In hertz.

        Raises:
            InputError: For an argument that is malformed, or past the model's limits.

        >>> from tabgen.antenna import Dipole
        >>> print(f"{Dipole(20, diameter=0.002).impedance(7.1e6):.1f} Ω")
        66.4-41.7j Ω
        """
        problem, response = self._respond(frequency)
        return problem.as_given(response.impedance_in_ohm())

    def effective_length(self, frequency: ArrayLike, angle: ArrayLike = 90) -> Any:
        """The open-circuit voltage in a field of 1 V/m, which is a length in metres.

        Args:
            frequency: In hertz.
            angle: In degrees from the wire to where the wave comes from, so that 90 is broadside.

        Raises:
            InputError: For an argument that is malformed, or past the model's limits.

        >>> from tabgen.antenna import Dipole
        >>> print(f"{Dipole(20, diameter=0.002).effective_length(7.1e6):.2f} m")
        12.77 m
        """
        problem, response = self._respond(frequency, angle)
        return problem.as_given(response.effective_length_in_m())

    def gain(self, frequency: ArrayLike, angle: ArrayLike = 90) -> Any:
        """In dBi, with the wire's loss but no mismatch. It is −inf where nothing is radiated.

        The arguments and errors are those of `effective_length`.

        >>> from tabgen.antenna import Dipole
        >>> print(f"{Dipole(20, diameter=0.002, conductivity='copper').gain(7.1e6):.2f} dBi")
        2.05 dBi
        """
        problem, response = self._respond(frequency, angle)
        with np.errstate(divide="ignore"):
            return problem.as_given(10 * np.log10(response.gain()))

    def efficiency(self, frequency: ArrayLike) -> Any:
        """The share of the power fed in that is radiated, from 0 to 1. The rest heats the wire.

        The argument and errors are those of `impedance`.

        >>> from tabgen.antenna import Monopole
        >>> print(f"{Monopole(10, diameter=0.002, conductivity='copper').efficiency(475e3):.2f}")
        0.50
        """
        problem, response = self._respond(frequency)
        return problem.as_given(response.efficiency)

    def antenna_factor(
        self, frequency: ArrayLike, load: ArrayLike = 50, angle: ArrayLike = 90
    ) -> Any:
        """The field over the voltage in the load, in dB/m. It is inf where that voltage is zero.

        Args:
            load: The complex impedance at the feed, in ohms. inf is an open circuit.

        The other arguments and the errors are those of `effective_length`.

        >>> from tabgen.antenna import Dipole
        >>> print(f"{Dipole(1, radius=0.003).antenna_factor(145e6):.2f} dB/m")
        11.62 dB/m
        """
        problem, response = self._respond(frequency, angle, load, allows_open=True)
        load_ohm = problem.load_ohm
        voltage_v = np.abs(response.current_in_a(load_ohm, problem.field) * load_ohm)
        with np.errstate(divide="ignore"):
            return problem.as_given(-20 * np.log10(voltage_v))  # (W12)

    def current(
        self, frequency: ArrayLike, load: ArrayLike, field: Field = 1.0, angle: ArrayLike = 90
    ) -> Any:
        """The complex current in the load, in amperes, for the time factor exp(jωt).

        Args:
            load: The complex impedance at the feed, in ohms. 0 is a short circuit.
            field: The wave's amplitude in V/m; for a monopole, with its reflection. The current is
                a peak or an RMS value as the field is.

        The other arguments and the errors are those of `effective_length`.

        >>> from tabgen.antenna import Monopole
        >>> print(f"{abs(Monopole(10, radius=0.001).current(7e6, 50, field=0.001)) * 1e6:.1f} µA")
        72.1 µA
        """
        problem, response = self._respond(frequency, angle, load, field)
        return problem.as_given(response.current_in_a(problem.load_ohm, problem.field))

    def resonances(self, low: float, high: float) -> Reals:
        """The frequencies at which the reactance rises through zero, in hertz, in their order.

        Args:
            low, high: The ends of the band to search, in hertz. `low` may be 0.

        Raises:
            InputError: For a reversed band, for one past the model's limits, and for arrays.

        >>> from tabgen.antenna import Dipole
        >>> (Dipole(20, diameter=0.002).resonances(1e6, 30e6) / 1e6).round(2).tolist()
        [7.29, 22.23]
        """
        low_hz = real_numbers("low", plain("low", low, "Hz"))
        high_hz = positive("high", plain("high", high, "Hz"))
        if low_hz.ndim or high_hz.ndim or any(value.ndim for value in self._build):
            raise InputError("resonances takes one antenna and one band, not arrays of them")
        if not 0 <= low_hz <= high_hz:
            raise InputError(f"low must be from 0 to high, which is {high_hz}, not {low_hz}")

        # The frequency at which l/λ = 1.
        unit_hz = float(SPEED_OF_LIGHT / self._build.length_m)
        low_x, high_x = float(low_hz / unit_hz), float(high_hz / unit_hz)
        if high_x > resonance.NONE_BELOW:
            # An error is to name the limit that the band's end is past.
            self.impedance(high_hz)
        found = resonance.all_between(lambda x: self.impedance(x * unit_hz).imag, low_x, high_x)
        return found * unit_hz

    def __repr__(self) -> str:
        named = ", ".join(f"{name}={value!r}" for name, value in self._keywords().items())
        return f"{type(self).__name__}({self._size()!r}, {named})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Antenna):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy or a pickle leaves the remembered solutions behind."""
        return partial(type(self), **self._keywords()), (self._size(),)

    def _size(self) -> Any:
        return _given_out(self._arm_count * self._build.length_m)

    def _keywords(self) -> dict[str, Any]:
        return {"radius": self.radius, "gap": self.gap, "conductivity": self.conductivity}

    def _identity(self) -> tuple[object, ...]:
        return self._geometry, *((value.shape, value.tobytes()) for value in self._build)

    def _respond(
        self,
        frequency: Any,
        angle: Any = 90,
        load: Any = 0,
        field: Any = 1.0,
        allows_open: bool = False,
    ) -> tuple[Problem, Response]:
        build = self._build
        setup = Setup(
            length=build.length_m,
            radius=build.radius_m,
            frequency=frequency,
            load=load,
            field=field,
            geometry=self._geometry,
            model="converged",
            gap=build.gap_m,
            angle=angle,
            conductivity=build.conductivity,
        )
        if frequency is None:
            raise InputError("frequency must be a real number, not None")
        with self._naming_the_arm():
            problem = Problem(setup, allows_open)
            problem.wire = problem.wire._replace(angle=self._above_the_horizon(problem.wire.angle))
            return problem, problem.respond(memory=self._memory)

    def _above_the_horizon(self, degrees: Reals | None) -> Reals | None:
        """A dipole's two halves are alike. No wave comes through the ground, as none acts at 0°."""
        if degrees is None:
            return None
        below = 180 - degrees if self._geometry == "dipole" else 0
        return np.where(degrees > 90, below, degrees)

    @contextlib.contextmanager
    def _naming_the_arm(self) -> Iterator[None]:
        """The model's limits speak of one arm, and a dipole's user of the whole."""
        try:
            yield
        except InputError as error:
            if self._arm_count == 2 and re.search(r"\blength\b|l/λ", str(error)):
                raise InputError(f"{error}; the length l is half of the dipole's") from None
            raise


def _given_out(values: Reals) -> Any:
    """A float, or a copy of an array, so that the antenna cannot be changed through it."""
    return values.copy() if values.ndim else float(values)
