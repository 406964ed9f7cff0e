"""The files that `tabgen antenna` writes."""

from pathlib import Path
from typing import Any

import numpy as np

from tabgen._common.errors import InputError
from tabgen._common.files import PICTURES
from tabgen._common.progress import Progress
from tabgen.antenna import Dipole
from tabgen.antenna._files import TABLES, TOUCHSTONE, Columns, Output, check_target, complex_columns
from tabgen.antenna._findings import Findings, Question, as_output, settings
from tabgen.antenna._loads import in_words
from tabgen.antenna._quantities import with_prefix
from tabgen.antenna._radio import Complexes, Reals

_SUFFIXES = {
    "--out": (*TABLES, TOUCHSTONE),
    "--plot": PICTURES,
    "--pattern": (*PICTURES, *TABLES),
    "--along": (*PICTURES, *TABLES),
}
# More curves than this hide each other.
_MOST_CURVES = 4
# A table of the pattern or the current has some hundred rows for each frequency.
_MOST_FREQUENCIES = 300
_STEPS_A_DEGREE, _STEPS_AN_ARM = 2, 400


def check_targets(targets: dict[str, Path], frequencies: int, angles: int) -> None:
    """Check the file of each option before the work, which may be long."""
    if len({path.resolve() for path in targets.values()}) < len(targets):
        raise InputError(f"{' and '.join(targets)} need a file each")
    for option, path in targets.items():
        check_target(path, *_SUFFIXES[option])
        if option in ("--plot", "--along") and angles > 1:
            raise InputError(f"{option} takes one angle; --pattern draws the gain in all of them")
        if option != "--out" and _is_table(path) and frequencies > _MOST_FREQUENCIES:
            raise InputError(
                f"{option} writes a table for at most {_MOST_FREQUENCIES} frequencies, "
                f"not {frequencies:,}"
            )


def write_all(found: Findings, targets: dict[str, Path], progress: Progress) -> None:
    if path := targets.get("--out"):
        as_output(found).write(path)
    if path := targets.get("--plot"):
        _draw_band(found, path)
    if path := targets.get("--pattern"):
        _write_pattern(found, path, progress)
    if path := targets.get("--along"):
        _write_along(found, path, progress)


def _draw_band(found: Findings, path: Path) -> None:
    from tabgen.plots import canvas, sweeps

    asked = found.asked
    load, angle = in_words(asked.load), asked.angles[0]
    canvas.save(sweeps.draw_sweep(_title(asked), found.columns, load, asked.z0_ohm, angle), path)


def _write_pattern(found: Findings, path: Path, progress: Progress) -> None:
    antenna, hertz = found.asked.antenna, _frequencies_for(path, found.asked.hertz)
    if not _is_table(path):
        from tabgen.plots import canvas, patterns

        canvas.save(patterns.draw_pattern(_title(found.asked), antenna, hertz), path)
        return

    widest = 180 if isinstance(antenna, Dipole) else 90
    degrees = np.arange(_STEPS_A_DEGREE * widest + 1) / _STEPS_A_DEGREE
    gains = antenna._sweep(hertz[:, None], progress, angle=degrees).gain_dbi
    columns = {"frequency": hertz[:, None], "angle": degrees, "gain": gains}
    Output("tabgen_pattern", settings(found), _flattened(columns)).write(path)


def _write_along(found: Findings, path: Path, progress: Progress) -> None:
    asked = found.asked
    antenna, hertz = asked.antenna, _frequencies_for(path, asked.hertz)
    is_dipole = isinstance(antenna, Dipole)
    arm_m = antenna.total_length / 2 if isinstance(antenna, Dipole) else antenna.height
    metres = np.arange(-_STEPS_AN_ARM * is_dipole, _STEPS_AN_ARM + 1) * arm_m / _STEPS_AN_ARM

    given: dict[str, Any] = {"position": metres, "load": asked.load_ohm(hertz[:, None])}
    given["match"] = asked.match_ohm(hertz[:, None])
    if asked.field_v_per_m is not None:
        given |= {"field": asked.field_v_per_m, "angle": asked.angles[0]}
    sweep = antenna._sweep(hertz[:, None], progress, allows_open=True, **given)
    currents = {"driven": sweep.driven_along_a}
    if asked.field_v_per_m is not None:
        currents["received"] = sweep.received_along_a

    if _is_table(path):
        columns = {"frequency": hertz[:, None], "position": metres}
        for name, values in currents.items():
            columns |= _size_and_phase(name, values)
        Output("tabgen_along", settings(found), _flattened(columns)).write(path)
    else:
        from tabgen.plots import along, canvas

        headings = {"driven": "Driven by 1 V", "received": _wave_in_words(asked)}
        curves = {headings[name]: values for name, values in currents.items()}
        canvas.save(along.draw_along(_title(asked), hertz, metres, curves), path)


def _is_table(path: Path) -> bool:
    return path.suffix.lower() in TABLES


def _frequencies_for(path: Path, hertz: Reals) -> Reals:
    """Give all the frequencies for a table, and a few that are spread over them for a picture."""
    rows = np.unique(np.linspace(0, len(hertz) - 1, _MOST_CURVES).round().astype(int))
    return hertz if _is_table(path) else hertz[rows]


def _size_and_phase(name: str, values: Complexes) -> Columns:
    # Adding 0 clears the signs of a zero, whose phase would otherwise be ±180°.
    polar = {f"{name}_abs": np.abs(values), f"{name}_phase": np.angle(values + 0, deg=True)}
    return complex_columns(name, values + 0) | polar


def _flattened(columns: Columns) -> Columns:
    return dict(zip(columns, map(np.ravel, np.broadcast_arrays(*columns.values())), strict=True))


def _wave_in_words(asked: Question) -> str:
    field = with_prefix(asked.field_v_per_m or 0, "V/m", 4)
    return f"In {field} from {asked.angles[0]:g}°, with {in_words(asked.load)}"


def _title(asked: Question) -> str:
    antenna = asked.antenna
    if isinstance(antenna, Dipole):
        shape = f"Dipole of {antenna.total_length:.5g} m in free space"
    else:
        shape = f"Monopole of {antenna.height:.5g} m over perfect ground"
    loss = (
        "no loss" if antenna.conductivity is None else with_prefix(antenna.conductivity, "S/m", 3)
    )
    match = "" if asked.match is None else f", matched by {in_words(asked.match)}"
    return f"{shape}: diameter {with_prefix(antenna.diameter, 'm', 3)}, {loss}{match}"
