"""The files that `tabgen antenna` writes."""

from pathlib import Path

import numpy as np

from tabgen.antenna import Dipole
from tabgen.cli.antenna import files
from tabgen.cli.antenna.findings import Findings, settings
from tabgen.cli.antenna.quantities import with_prefix

METADATA_KEY = "tabgen_antenna"
# More curves than this hide each other.
_MOST_PATTERNS = 4


def write_results(found: Findings, path: Path) -> None:
    columns = found.columns
    if files.is_touchstone(path):
        comment = f"{METADATA_KEY} {files.as_json(settings(found))}"
        impedance_ohm = columns["impedance_re"] + 1j * columns["impedance_im"]
        files.write_touchstone(path, [comment], found.hertz, impedance_ohm, found.z0_ohm)
    else:
        files.write_table(path, columns, METADATA_KEY, settings(found))


def draw_band(found: Findings, path: Path) -> None:
    from tabgen.plots import canvas, sweeps

    load_ohm = None if found.field_v_per_m is None else found.load_ohm
    figure = sweeps.draw_sweep(_title(found), found.columns, load_ohm, found.z0_ohm, found.angle)
    canvas.save(figure, path)


def draw_pattern(found: Findings, path: Path) -> None:
    from tabgen.plots import canvas, patterns

    hertz = found.hertz
    rows = np.unique(np.linspace(0, len(hertz) - 1, _MOST_PATTERNS).round().astype(int))
    canvas.save(patterns.draw_pattern(_title(found), found.antenna, hertz[rows]), path)


def _title(found: Findings) -> str:
    antenna = found.antenna
    if isinstance(antenna, Dipole):
        shape = f"Dipole of {antenna.total_length:.5g} m in free space"
    else:
        shape = f"Monopole of {antenna.height:.5g} m over perfect ground"
    loss = (
        "no loss" if antenna.conductivity is None else with_prefix(antenna.conductivity, "S/m", 3)
    )
    return f"{shape}: diameter {with_prefix(antenna.diameter, 'm', 3)}, {loss}"
