"""`Dipole` and `Monopole`: an antenna as a thing, on the converged model."""

# So that help() shows ArrayLike by its name, and not as all that it stands for.
from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from tabgen.antenna._antenna import Antenna, Conductivity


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
        InputError: For an argument that is malformed, or past the limits in docs/converged.md.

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
        """From tip to tip, in metres."""
        return self._size()


class Monopole(Antenna):
    """A vertical wire that is fed against perfect ground. It cannot be changed once it is made.

    A field is the total one at the ground, reflection included. An angle counts from the zenith,
    and past 90° nothing is received.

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
        """In metres."""
        return self._size()
