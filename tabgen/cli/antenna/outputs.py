"""The files that `tabgen antenna` writes."""

from pathlib import Path

import numpy as np

from tabgen.antenna import Dipole
from tabgen.cli.antenna import files
from tabgen.cli.antenna.findings import Report, settings
from tabgen.cli.antenna.quantities import with_prefix

METADATA_KEY = "tabgen_antenna"
# More curves than this hide each other.
_MOST_PATTERNS = 4


def write_results(report: Report, path: Path) -> None:
    columns, question = report.columns, report.question
    if files.is_touchstone(path):
        comment = f"{METADATA_KEY} {files.as_json(settings(report))}"
        impedance_ohm = columns["impedance_re"] + 1j * columns["impedance_im"]
        files.write_touchstone(path, [comment], question.hertz, impedance_ohm, question.z0_ohm)
    else:
        files.write_table(path, columns, METADATA_KEY, settings(report))


def draw_band(report: Report, path: Path) -> None:
    from tabgen.plots import canvas, sweeps

    question = report.question
    load_ohm = None if question.field_v_per_m is None else question.load_ohm
    figure = sweeps.draw_sweep(
        _title(report), report.columns, load_ohm, question.z0_ohm, question.angle
    )
    canvas.save(figure, path)


def draw_pattern(report: Report, path: Path) -> None:
    from tabgen.plots import canvas, patterns

    hertz = report.question.hertz
    rows = np.unique(np.linspace(0, len(hertz) - 1, _MOST_PATTERNS).round().astype(int))
    canvas.save(patterns.draw_pattern(_title(report), report.wire, hertz[rows]), path)


def _title(report: Report) -> str:
    wire = report.wire
    if isinstance(wire, Dipole):
        shape = f"Dipole of {wire.total_length:.5g} m in free space"
    else:
        shape = f"Monopole of {wire.height:.5g} m over perfect ground"
    loss = "no loss" if wire.conductivity is None else with_prefix(wire.conductivity, "S/m", 3)
    return f"{shape}: diameter {with_prefix(wire.diameter, 'm', 3)}, {loss}"
