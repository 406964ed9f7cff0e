"""What `current` and `optimum` print or write."""

from pathlib import Path
from typing import Any

import numpy as np

from tabgen._errors import printable
from tabgen.antenna._radio import CAUTIONS, Reals
from tabgen.cli.antenna import files
from tabgen.cli.antenna.options import USUAL_OHM
from tabgen.cli.antenna.quantities import with_prefix
from tabgen.cli.antenna.sweep import Sweep
from tabgen.cli.terminal import print_columns, print_wrapped

FORMAT_VERSION = 1
METADATA_KEY = "tabgen_current"
_UNITS = {"frequency": "Hz", "length": "m", "current_re": "A", "voltage_re": "V"}
_UNITS |= {"impedance_re": "Ω", "power": "W"}
_MODELS = {
    "converged": "converged, for a perfect wire",
    "ratio": "ratio, the first-order theory of 1944, which can be far off",
    "paper": "paper, the first-order theory of 1944 as printed, which can be far off",
}


def deliver(sweep: Sweep, out: Path | None, z0_ohm: float = USUAL_OHM) -> None:
    if out is None:
        _print(sweep)
    else:
        _write(sweep, out, z0_ohm)
        print(f"wrote {printable(str(out))}")

    print_wrapped(_geometry_in_words(sweep))
    print_wrapped(f"Model: {_MODELS[sweep.settings.model.lower()]}.")
    print_wrapped("For a real antenna's impedance, gain and resonance, use tabgen antenna.")
    for name in sweep.cautions:
        print_wrapped(f"{name}: {CAUTIONS[name]}; use --model converged")


def plot_title(sweep: Sweep) -> str:
    settings = sweep.settings
    if "frequency" in sweep.columns:
        arms = "2 × " if settings.geometry.lower() == "dipole" else ""
        fixed = f"{arms}{sweep.columns['length'][0]:.6g} m"
    else:
        fixed = with_prefix(sweep.frequency_hz[0], "Hz")
    if np.ndim(settings.radius):
        wire = f"Ω = {sweep.columns['omega'][0]:.6g}"
    else:
        wire = f"radius {with_prefix(settings.radius, 'm')}"
    return f"{settings.geometry.capitalize()}, {fixed}, {wire}: {settings.model.lower()} model"


def _geometry_in_words(sweep: Sweep) -> str:
    def span(lengths_m: Reals) -> str:
        least, most = f"{lengths_m.min():.6g}", f"{lengths_m.max():.6g}"
        return f"{least} m" if least == most else f"{least} to {most} m"

    lengths_m = sweep.columns["length"]
    if sweep.settings.geometry.lower() == "monopole":
        return f"Geometry: a monopole over perfect ground, {span(lengths_m)} high."
    return (
        f"Geometry: a dipole in free space, of total length {span(2 * lengths_m)}; "
        "`length` is one arm."
    )


def _print(sweep: Sweep) -> None:
    texts = []
    for name, cells in sweep.columns.items():
        # Neighbouring frequencies may differ only in their later digits.
        style = ".10g" if name == "frequency" else ".6g"
        texts.append([format(x, style) if isinstance(x, float) else str(x) for x in cells.tolist()])
    print_columns(list(sweep.columns), [list(zip(*texts, strict=True))])
    print(f"Units: {', '.join(unit for name, unit in _UNITS.items() if name in sweep.columns)}.")


def _write(sweep: Sweep, out: Path, z0_ohm: float) -> None:
    # What is swept has a column instead.
    settings: dict[str, Any] = {"format_version": FORMAT_VERSION}
    for name, value in sweep.settings._asdict().items():
        settings[name] = None if isinstance(value, np.ndarray) else value

    if files.is_touchstone(out):
        length_m = sweep.columns["length"][0]
        comments = [f"{METADATA_KEY} {files.as_json(settings)}", f"length {length_m} m"]
        files.write_touchstone(out, comments, sweep.frequency_hz, sweep.impedance_ohm, z0_ohm)
    else:
        files.write_table(out, sweep.columns, METADATA_KEY, settings)
