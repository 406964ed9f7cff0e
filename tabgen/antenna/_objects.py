"""`Dipole` and `Monopole`: an antenna as a thing, on the converged model."""

# So that help() shows ArrayLike by its name, and not as all that it stands for.
from __future__ import annotations

import math
import warnings
from functools import lru_cache, partial
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from tabgen._common import arrays
from tabgen._common.errors import InputError
from tabgen._common.progress import SILENT, Progress
from tabgen.antenna._circuits import Load
from tabgen.antenna._converged import arms, galerkin
from tabgen.antenna._converged.loss import conductivity_of
from tabgen.antenna._problem import Field, Setup
from tabgen.antenna._radio import Complexes, Reals, positive, real_numbers, seems_meant_in_megahertz
from tabgen.antenna._search import resonance
from tabgen.antenna._search.gap import GapRange, widest_range
from tabgen.antenna._sweep import Sweep
from tabgen.antenna._wire import common_shape

Conductivity = ArrayLike | str | None
# Each takes up to 100 kB.
_REMEMBERED_ARMS = 600


class Antenna:
    """What the two geometries share."""

    __slots__ = ("_drive", "_setup")
    _geometry: ClassVar[str]
    _size_name: ClassVar[str]
    _arm_count: ClassVar[int]

    def __init__(
        self, size: Any, *, radius: Any, diameter: Any, gap: Any, conductivity: Conductivity
    ) -> None:
        length_m = np.asarray(_size_in_m(self._size_name, size) / self._arm_count)
        setup, images = self._uncut(radius, diameter, gap, conductivity), 2 // self._arm_count
        common_shape(length_m, *_stock_of(setup).values())
        gap_m = arms.default_gap_m(length_m, setup.radius, images) if gap is None else setup.gap
        arms.check_build(length_m, setup.radius, gap_m, setup.conductivity, images)
        self._setup = setup._replace(length=length_m, gap=gap_m)
        self._drive = lru_cache(_REMEMBERED_ARMS)(galerkin.drive)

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
        setup = cls._uncut(radius, diameter, gap, conductivity)
        given = {"frequency": positive("frequency", _plain("frequency", frequency, "Hz"))}
        given |= _stock_of(setup)
        shape = common_shape(*given.values())

        lengths_m = np.empty(shape)
        for index in np.ndindex(shape):
            one: Any = {name: np.broadcast_to(x, shape)[index] for name, x in given.items()}
            lengths_m[index] = resonance.first_length_m(setup._replace(**one))
        return cls(
            cls._arm_count * lengths_m,
            radius=radius,
            diameter=diameter,
            gap=gap,
            conductivity=conductivity,
        )

    @property
    def radius(self) -> Any:
        """The wire's radius, in metres."""
        return _given_out(self._setup.radius)

    @property
    def diameter(self) -> Any:
        """The wire's diameter, in metres."""
        return _given_out(2 * self._setup.radius)

    @property
    def gap(self) -> Any:
        """The width of the feed in metres, whether it was given or is the default."""
        return _given_out(self._setup.gap)

    @property
    def conductivity(self) -> Any:
        """The wire's conductivity in S/m, even if a material was named; None for a perfect wire."""
        conductivity = self._setup.conductivity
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
        sweep = self._sweep(frequency)
        return sweep.as_given(sweep.impedance_ohm)

    def swr(self, frequency: ArrayLike, z0: ArrayLike = 50, *, match: ArrayLike = 0) -> Any:
        """The standing wave ratio on a line that feeds the antenna. It is 1 for a perfect match.

        Args:
            frequency: In hertz.
            z0: The line's characteristic impedance in ohms, a positive real number.
            match: The complex impedance in ohms of a circuit in series between the antenna and the
                line, such as a loading coil. It may be an array, with one for each frequency.

        Raises:
            InputError: For an argument that is malformed, or past the model's limits.

        >>> from tabgen.antenna import Dipole
        >>> print(f"{Dipole(20.5, diameter=0.002).swr(7.1e6):.2f}")
        1.44
        """
        sweep = self._sweep(frequency, z0=z0, match=match)
        return sweep.as_given(sweep.swr)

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
        sweep = self._sweep(frequency, angle=angle)
        return sweep.as_given(sweep.effective_length_m)

    def gain(self, frequency: ArrayLike, angle: ArrayLike = 90) -> Any:
        """The gain in dBi, with the wire's loss but no mismatch; −inf where nothing is radiated.

        The arguments and errors are those of `effective_length`.

        >>> from tabgen.antenna import Dipole
        >>> print(f"{Dipole(20, diameter=0.002, conductivity='copper').gain(7.1e6):.2f} dBi")
        2.05 dBi
        """
        sweep = self._sweep(frequency, angle=angle)
        return sweep.as_given(sweep.gain_dbi)

    def efficiency(self, frequency: ArrayLike) -> Any:
        """The share of the power fed in that is radiated, from 0 to 1. The rest heats the wire.

        The argument and errors are those of `impedance`.

        >>> from tabgen.antenna import Monopole
        >>> print(f"{Monopole(10, diameter=0.002, conductivity='copper').efficiency(475e3):.2f}")
        0.50
        """
        sweep = self._sweep(frequency)
        return sweep.as_given(sweep.response.efficiency)

    def antenna_factor(
        self,
        frequency: ArrayLike,
        load: ArrayLike = 50,
        angle: ArrayLike = 90,
        *,
        match: ArrayLike = 0,
    ) -> Any:
        """The field over the voltage in the load, in dB/m. It is inf where that voltage is zero.

        Args:
            load: The receiver's complex impedance, in ohms. inf is an open circuit.
            match: The impedance in series between the antenna and the load, as for `swr`.

        The other arguments and the errors are those of `effective_length`.

        >>> from tabgen.antenna import Dipole
        >>> print(f"{Dipole(1, radius=0.003).antenna_factor(145e6):.2f} dB/m")
        11.62 dB/m
        """
        sweep = self._sweep(frequency, angle=angle, load=load, match=match, allows_open=True)
        return sweep.as_given(sweep.antenna_factor_db)

    def current(
        self, frequency: ArrayLike, load: ArrayLike, field: Field = 1.0, angle: ArrayLike = 90
    ) -> Any:
        """The complex current in the load, in amperes, for the time factor exp(jωt).

        Args:
            load: The complex impedance at the feed, in ohms. 0 is a short circuit.
            field: The wave's amplitude in V/m; for a monopole, twice that. The current is a peak
                or an RMS value as the field is. A list is several fields, and a tuple (E0, E1, E2)
                is one field that varies along the wire, as in `tabgen.antenna.current`.

        The other arguments and the errors are those of `effective_length`.

        >>> from tabgen.antenna import Monopole
        >>> print(f"{abs(Monopole(10, radius=0.001).current(7e6, 50, field=0.001)) * 1e6:.1f} µA")
        72.1 µA
        """
        sweep = self._sweep(frequency, angle=angle, load=load, field=field)
        return sweep.as_given(sweep.current_a)

    def driven_current(
        self, frequency: ArrayLike, position: ArrayLike, voltage: ArrayLike = 1.0
    ) -> Any:
        """The complex current along the wire, in amperes, when a source drives the feed.

        Args:
            frequency: In hertz.
            position: In metres from the feed. It is negative on the dipole's arm that points away
                from the angle 0. On both arms, a positive current flows towards that angle.
            voltage: The source's complex voltage across the gap, in volts.

        Raises:
            InputError: For a position off the wire, and for an argument that is malformed or past
                the model's limits.

        >>> from tabgen.antenna import Dipole
        >>> amperes = Dipole(20, diameter=0.002).driven_current(7.1e6, [0, 5, 10])
        >>> (1000 * abs(amperes)).round(1).tolist()
        [12.8, 9.0, 0.0]
        """
        sweep = self._sweep(frequency, position=position, voltage=voltage)
        return sweep.as_given(sweep.driven_along_a)

    def received_current(
        self,
        frequency: ArrayLike,
        position: ArrayLike,
        load: ArrayLike,
        field: Field = 1.0,
        angle: ArrayLike = 90,
    ) -> Any:
        """The complex current along the wire, in amperes, when a plane wave arrives.

        The wave's phase is 0 at the feed. The mean over the gap is what `current` gives.

        Args:
            load: The complex impedance at the feed, in ohms. 0 is a short circuit, and inf an open
                one.

        `position` and the errors are those of `driven_current`, and the other arguments those of
        `current`.

        >>> from tabgen.antenna import Dipole
        >>> dipole = Dipole(20, diameter=0.002)
        >>> amperes = dipole.received_current(14.2e6, [-4.8, 4.8], load=50, angle=45)
        >>> (1000 * abs(amperes)).round().tolist()
        [53.0, 47.0]
        """
        asked: Any = {"position": position, "load": load, "field": field, "angle": angle}
        sweep = self._sweep(frequency, allows_open=True, **asked)
        return sweep.as_given(sweep.received_along_a)

    def resonances(self, low: float, high: float) -> Reals:
        """The frequencies at which the reactance rises through zero, in hertz, in their order.

        Args:
            low, high: The ends of the band to search, in hertz. `low` may be 0.

        Raises:
            InputError: For a reversed band, for one past the model's limits, and for arrays.

        Warns:
            UserWarning: If the band is so low that it was probably meant in megahertz.

        >>> from tabgen.antenna import Dipole
        >>> (Dipole(20, diameter=0.002).resonances(1e6, 30e6) / 1e6).round(2).tolist()
        [7.29, 22.23]
        """
        low_hz = real_numbers("low", _plain("low", low, "Hz"))
        high_hz = positive("high", _plain("high", high, "Hz"))
        if any(value.ndim for value in (low_hz, high_hz, *self._sizes())):
            raise InputError("resonances takes one antenna and one band, not arrays of them")
        if not 0 <= low_hz <= high_hz:
            raise InputError(f"low must be from 0 to high, which is {high_hz}, not {low_hz}")
        if seems_meant_in_megahertz(high_hz, self._setup.length):
            warnings.warn(
                f"the band is in hertz, and {low_hz:g} to {high_hz:g} Hz is far below any "
                f"resonance; for megahertz give {low_hz:g}e6 and {high_hz:g}e6",
                stacklevel=2,
            )
        return resonance.resonances_hz(self._tunable(), float(low_hz), float(high_hz))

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
        """Leave the remembered solutions out of a copy or a pickle."""
        return partial(type(self), **self._keywords()), (self._size(),)

    def _size(self) -> Any:
        return _given_out(self._arm_count * self._setup.length)

    def _keywords(self) -> dict[str, Any]:
        return {"radius": self.radius, "gap": self.gap, "conductivity": self.conductivity}

    def _sizes(self) -> list[Reals]:
        return [self._setup.length, *_stock_of(self._setup).values()]

    def _identity(self) -> tuple[object, ...]:
        return self._geometry, *((value.shape, value.tobytes()) for value in self._sizes())

    def _sweep(self, frequency: Any, progress: Progress = SILENT, **asked: Any) -> Sweep:
        """Pose a problem about this antenna. `asked` are other fields of `Setup`."""
        if frequency is None:
            raise InputError("frequency must be a real number, not None")
        return Sweep(self._setup._replace(frequency=frequency, **asked), progress, self._drive)

    def _tunable(self, progress: Progress = SILENT, match: Load | None = None) -> resonance.Tunable:
        return resonance.Tunable(self._setup, match, progress, self._drive)

    def _gap_range(self, hertz: Reals, impedance_ohm: Complexes) -> GapRange | None:
        return widest_range(self._setup, hertz, impedance_ohm)

    @classmethod
    def _uncut(cls, radius: Any, diameter: Any, gap: Any, conductivity: Conductivity) -> Setup:
        """Check all but the length, and give it in SI units."""
        if (radius is None) == (diameter is None):
            raise InputError("give exactly one of radius and diameter")
        radius_m = (
            _size_in_m("diameter", diameter) / 2 if radius is None else _size_in_m("radius", radius)
        )
        return Setup(
            radius=np.asarray(radius_m),
            gap=None if gap is None else _size_in_m("gap", gap),
            conductivity=_in_siemens_per_m(conductivity),
            geometry=cls._geometry,
            offers_other_models=False,
        )


class Dipole(Antenna):
    """A straight, centre-fed wire in free space. It cannot be changed once it is made.

    Every number, here and in the methods, may be an array or a quantity of pint or astropy. Arrays
    broadcast, and results are in SI units. The arguments are also attributes.

    Args:
        total_length: From tip to tip, in metres.
        radius, diameter: One of the two, in metres.
        gap: The feed's width in metres; by default four radii, and at most total_length/20.
        conductivity: In S/m, or "copper", "aluminium", "brass", "silver", "gold",
            "phosphor-bronze" or "stainless-steel". None is a perfect wire.

    Raises:
        InputError: For an argument that is malformed, or past the limits in
            docs/reference/antenna.md.

    >>> from tabgen.antenna import Dipole
    >>> dipole = Dipole(20, diameter=0.002, conductivity="copper")
    >>> print(f"{dipole.impedance(7.1e6):.1f} Ω")
    67.6-40.7j Ω
    """

    __slots__ = ()
    _geometry, _size_name, _arm_count = "dipole", "total_length", 2

    def __init__(
        self,
        total_length: ArrayLike,
        *,
        radius: ArrayLike | None = None,
        diameter: ArrayLike | None = None,
        gap: ArrayLike | None = None,
        conductivity: Conductivity = None,
    ) -> None:
        super().__init__(
            total_length, radius=radius, diameter=diameter, gap=gap, conductivity=conductivity
        )

    @property
    def total_length(self) -> Any:
        """The dipole's length from tip to tip, in metres."""
        return self._size()


class Monopole(Antenna):
    """A vertical wire that is fed against perfect ground. It cannot be changed once it is made.

    A field is twice the arriving wave's amplitude, as the ground reflects it. An angle counts from
    the zenith, and past 90° nothing is received.

    Args:
        height: In metres.
        gap: The feed's width in metres; by default two radii, and at most a tenth of the height.

    The other arguments and the errors are those of `Dipole`.

    >>> from tabgen.antenna import Monopole
    >>> print(f"{Monopole.resonant(7.1e6, diameter=0.002).gain(7.1e6):.2f} dBi")
    5.15 dBi
    """

    __slots__ = ()
    _geometry, _size_name, _arm_count = "monopole", "height", 1

    def __init__(
        self,
        height: ArrayLike,
        *,
        radius: ArrayLike | None = None,
        diameter: ArrayLike | None = None,
        gap: ArrayLike | None = None,
        conductivity: Conductivity = None,
    ) -> None:
        super().__init__(
            height, radius=radius, diameter=diameter, gap=gap, conductivity=conductivity
        )

    @property
    def height(self) -> Any:
        """The monopole's height, in metres."""
        return self._size()


def _stock_of(setup: Setup) -> dict[str, Reals]:
    """Give the radius, the conductivity and, unless it is left to its default, the gap."""
    values = {"radius": setup.radius, "gap": setup.gap, "conductivity": setup.conductivity}
    return {name: value for name, value in values.items() if value is not None}


def _plain(name: str, given: Any, unit: str) -> Any:
    """Strip a quantity's unit. An antenna is not partly there, so no element may be masked."""
    numbers = arrays.in_unit(name, given, unit)
    if arrays.is_masked(numbers) and np.ma.getmaskarray(numbers).any():
        raise InputError(f"{name} has masked elements, which an antenna cannot have")
    return numbers


def _size_in_m(name: str, given: Any) -> Reals:
    return positive(name, _plain(name, given, "m"))


def _in_siemens_per_m(given: Any) -> Reals:
    if given is None:
        return np.array(math.inf)
    if isinstance(given, str):
        return np.array(conductivity_of(given))
    values = real_numbers("conductivity", _plain("conductivity", given, "S/m"))
    if (bad := ~(values > 0)).any():
        raise InputError(f"conductivity must be positive, not {values[bad][0]}")
    return values


def _given_out(values: Reals) -> Any:
    """Give a float, or a copy of an array, so that the antenna cannot be changed through it."""
    return values.copy() if values.ndim else float(values)
