"""Sweep l/λ, and rewrite the plot and the table of docs/validation.md."""

import re
import shutil
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tabgen import antenna
from tabgen._files import replacing
from tabgen._workers import available_cores
from tabgen.antenna._wire import GEOMETRIES
from tabgen.plots import canvas
from tabgen.plots.nec_errors import draw_nec_errors
from validation import nec

DOCS = Path(__file__).resolve().parent.parent / "docs"
# Longer wires of Ω = 12 have no segments within NEC's limits. No length is on a pole.
LENGTHS = np.arange(5, 240) / 100 + 0.005
OMEGAS = (12, 15, 20)
LOADS = (73, 2000)
FIELDS = {"constant": (1, 0, 0), "linear": (0, 1, 0), "quadratic": (0, 0, 1)}

# The paper's model has its poles at the resonances. Neither zone depends on the radius.
_CAUTIONS = antenna.cautions(length=LENGTHS, radius=1e-6, wavelength=1, model="paper")
_NEAR_NULL, _NEAR_RESONANCE = _CAUTIONS["near_null"], _CAUTIONS["near_pole"]
ZONES = {
    "l/λ < 0.2": LENGTHS < 0.2,
    "resonance": _NEAR_RESONANCE,
    "null": _NEAR_NULL,
    "elsewhere": ~(_NEAR_NULL | _NEAR_RESONANCE) & (LENGTHS > 0.2),
}


def errors(runs: list[nec.Driven], load: int, field: str, model: str) -> NDArray[np.float64]:
    expected = np.array([run.received(load, FIELDS[field]) for run in runs])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", antenna.ValidityWarning)
        got = antenna.current(
            length=LENGTHS,
            radius=[run.wire.radius for run in runs],
            wavelength=1,
            load=load,
            field=FIELDS[field],
            geometry=runs[0].wire.geometry,
            model=model,
        )
    return np.asarray(np.abs(got / expected - 1))


def table(runs: dict[tuple[str, int], list[nec.Driven]]) -> str:
    cases = [
        *product(["ratio"], GEOMETRIES, ["constant"], OMEGAS, LOADS),
        *product(["ratio"], ["both"], ["linear", "quadratic"], OMEGAS, LOADS),
        *product(["paper"], ["both"], ["constant"], [20], LOADS),
    ]
    rows = [["model", "geometry", "field", "Ω", "load, ohms", *ZONES], ["---"] * (5 + len(ZONES))]
    for model, geometry, field, omega, load in cases:
        pooled = GEOMETRIES if geometry == "both" else [geometry]
        percent = 100 * np.array([errors(runs[g, omega], load, field, model) for g in pooled])
        zones = (percent[:, zone] for zone in ZONES.values())
        figures = [f"{np.median(zone):.0f} ({zone.max():.0f})" for zone in zones]
        rows.append([model, geometry, field, str(omega), str(load), *figures])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def main() -> None:
    if not shutil.which("nec2c"):
        sys.exit("nec2c is not installed: on Debian, apt-get install nec2c")
    with ThreadPoolExecutor(available_cores()) as pool:
        runs = {
            (geometry, omega): list(
                pool.map(nec.drive, (nec.Wire(length, omega, geometry) for length in LENGTHS))
            )
            for geometry, omega in product(GEOMETRIES, OMEGAS)
        }
    shown = [*(("dipole", field) for field in FIELDS), ("monopole", "constant")]
    panels = {
        f"{geometry}, {field} field, {load} ohms": {
            f"Ω = {omega}": errors(runs[geometry, omega], load, field, "ratio") for omega in OMEGAS
        }
        for (geometry, field), load in product(shown, LOADS)
    }
    canvas.save(draw_nec_errors(LENGTHS, panels), DOCS / "figures" / "nec.png")
    page, measured = DOCS / "validation.md", table(runs)
    text = re.sub(r"^\| model \|.*\n(?:\|.*\n)*", measured, page.read_text("utf-8"), flags=re.M)
    with replacing(page) as file:
        file.write(text.encode())
    print(measured)


if __name__ == "__main__":
    main()
