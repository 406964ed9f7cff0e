"""The converged model against NEC-2, and the theory of 1944 against the converged model."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen import antenna
from tabgen._common.workers import available_cores
from tabgen.plots import canvas
from validation import nec
from validation.figure import draw_errors
from validation.manual import DOCS, markdown_table

# Longer wires of Ω = 12 have no segments within NEC's limits. No length is on a pole.
LENGTHS = np.arange(5, 240, 2) / 100 + 0.005
OMEGAS = (20, 15, 12)
LOADS = (0, 73, 2000)
QUANTITIES = [*(f"I in {load} ohms" for load in LOADS), "impedance"]
# [quantity, length]
Errors = NDArray[np.float64]


class Terminals(NamedTuple):
    shorted: NDArray[np.complex128]
    impedance: NDArray[np.complex128]

    def quantities(self) -> NDArray[np.complex128]:
        currents = [self.shorted * self.impedance / (self.impedance + load) for load in LOADS]
        return np.array([*currents, self.impedance])

    def errors(self, true: "Terminals") -> Errors:
        return np.abs(self.quantities() / true.quantities() - 1)


def is_away_from_nulls(lengths: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Mark the lengths away from the nulls.

    Those lie below the whole wavelengths, farther than (26) says.
    """
    return (lengths < 0.5) | (np.abs((lengths + 0.55) % 1 - 0.5) > 0.15)


def by_model(wires: Sequence[nec.Wire], model: str, gap: Any = None) -> Terminals:
    given: dict[str, Any] = {
        "length": [wire.length for wire in wires],
        "radius": [wire.radius for wire in wires],
        "geometry": wires[0].geometry,
    }
    given |= {"wavelength": 1, "model": model, "gap": gap}
    return Terminals(antenna.current(load=0, **given), antenna.input_impedance(**given))


def against_nec(wires: Sequence[nec.Wire]) -> Errors:
    with ThreadPoolExecutor(available_cores()) as pool:
        runs = list(pool.map(nec.drive, wires))
    shorted = np.array([run.received(0, (1, 0, 0)) for run in runs])
    ours = by_model(wires, "converged", [wire.span / wire.segments for wire in wires])
    return ours.errors(Terminals(shorted, np.array([run.impedance for run in runs])))


def _cells(errors: Errors, style: str) -> list[str]:
    away = is_away_from_nulls(LENGTHS)
    return [f"{np.median(row):{style}} ({row[away].max():{style}})" for row in 100 * errors]


def sections() -> Iterator[tuple[str, str]]:
    wires = {
        (geometry, omega): [nec.Wire(length, omega, geometry) for length in LENGTHS]
        for geometry, omega in product(("dipole", "monopole"), OMEGAS)
    }
    of_nec = {case: against_nec(wires[case]) for case in wires}
    rows = [[name, str(omega), *_cells(errors, ".2f")] for (name, omega), errors in of_nec.items()]
    yield "nec", markdown_table(["geometry", "Ω", *QUANTITIES], rows)

    true = {omega: by_model(wires["dipole", omega], "converged") for omega in OMEGAS}
    of_1944 = {
        (model, omega): by_model(wires["dipole", omega], model).errors(true[omega])
        for model, omega in product(("ratio", "paper"), OMEGAS)
    }
    rows = [[name, str(omega), *_cells(errors, ".0f")] for (name, omega), errors in of_1944.items()]
    yield "1944", markdown_table(["model", "Ω", *QUANTITIES], rows)

    plots = {
        f"{title}: {QUANTITIES[row]}": {f"Ω = {omega}": found[key, omega][row] for omega in OMEGAS}
        for row in (1, -1)
        for title, found, key in (
            ("converged against NEC-2", of_nec, "dipole"),
            ("ratio against converged", of_1944, "ratio"),
        )
    }
    canvas.save(draw_errors(LENGTHS, plots), DOCS / "figures" / "validation.png")
