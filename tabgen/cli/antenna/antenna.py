import json
import math
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tabgen._errors import InputError, printable, quoted
from tabgen.cli.antenna import options as shared
from tabgen.cli.antenna.quantities import (
    LENGTH,
    parse_frequencies,
    parse_ohms,
    parse_one,
    parse_peak_field,
)
from tabgen.cli.progress import progress_bar

if TYPE_CHECKING:
    from tabgen.antenna import Dipole, Monopole
    from tabgen.cli.antenna.findings import Findings

_RESONANT = "resonant"
# A larger load is no different from an open circuit, and could overflow.
_OPEN_ABOVE_OHM = 1e100


def antenna(
    frequency: Annotated[
        str,
        Option(
            metavar="X|X,Y,...|START:STOP:STEP",
            help="Such as 7.1MHz, 3.6MHz,7.1MHz or 7MHz:7.3MHz:10kHz.",
        ),
    ],
    dipole: Annotated[
        str | None,
        Option(metavar="TOTAL_LENGTH|resonant", help="From tip to tip, in free space: 20m, 66ft."),
    ] = None,
    monopole: Annotated[
        str | None, Option(metavar="HEIGHT|resonant", help="A vertical on perfect ground instead.")
    ] = None,
    radius: shared.Radius = None,
    diameter: shared.Diameter = None,
    material: Annotated[
        str | None,
        Option(
            metavar="NAME|S/m",
            help="Such as copper, aluminium, brass or 3.5e7. By default the wire has no loss.",
        ),
    ] = None,
    gap: Annotated[
        str | None, Option(metavar="LENGTH", help="The feed's width; 4 radii, or 2 for a monopole.")
    ] = None,
    load: Annotated[
        str | None,
        Option(
            metavar="OHMS",
            help="The receiver, such as 50, 1k, 50+20j or inf. It adds the voltage and the power.",
        ),
    ] = None,
    field: Annotated[
        str | None,
        Option(metavar="E", help="Such as 1mV/m (peak) or 60dBuV/m (RMS); 1V/m by default."),
    ] = None,
    angle: Annotated[
        float, Option(metavar="DEGREES", help="Between the wire and the wave; 90 is broadside.")
    ] = 90,
    z0: shared.LineImpedance = None,
    as_json: Annotated[bool, Option("--json", help="Print the results as JSON.")] = False,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write .csv, .parquet or .s1p; else print.")
    ] = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the impedance, SWR and gain of a band.")
    ] = None,
    pattern: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the polar pattern, at up to 4 frequencies.")
    ] = None,
) -> None:
    """Give a wire antenna's impedance, gain and resonance.

    One frequency gives a data sheet, and several a table. A bare number is in SI units.

    \b
    Examples:
      tabgen antenna --dipole resonant --diameter 2mm --material copper \\
        --frequency 7.1MHz
      tabgen antenna --monopole 1m --diameter 14awg --frequency 1MHz:30MHz:1MHz \\
        --load 50 --field 1mV/m
    """
    from tabgen.cli.antenna import data_sheet, files, findings

    if (dipole is None) == (monopole is None):
        raise InputError("give exactly one of --dipole and --monopole")
    files.check_target(out, *files.TABLES, files.TOUCHSTONE)
    _check_pictures(plot, pattern)

    hertz = parse_frequencies(frequency)
    size = dipole or monopole or ""
    size_m = None if size.lower() == _RESONANT else parse_one(size, LENGTH)
    stock = {
        "radius": shared.parse_radius(radius, diameter),
        "gap": parse_one(gap, LENGTH),
        "conductivity": _parse_material(material),
    }
    load_ohm = shared.USUAL_OHM if load is None else _parse_load(load)
    field_v_per_m = None if load is None and field is None else parse_peak_field(field or "1")
    z0_ohm = shared.parse_line_impedance(z0)

    with shared.hinting_at_megahertz(frequency, hertz, size_m or 0), progress_bar() as progress:
        made = _make_antenna(dipole is not None, size_m, hertz, stock)
        found = findings.find(made, hertz, angle, load_ohm, field_v_per_m, z0_ohm, progress)

    written = _write_files(found, out, plot, pattern)
    if as_json:
        print(json.dumps(findings.as_document(found), indent=1, allow_nan=False))
        return
    name = stock["conductivity"] if isinstance(stock["conductivity"], str) else None
    data_sheet.print_findings(found, name, with_results=out is None)
    for path in written:
        print(f"wrote {printable(str(path))}")


def _check_pictures(plot: Path | None, pattern: Path | None) -> None:
    if plot is not None and pattern is not None and plot.resolve() == pattern.resolve():
        raise InputError("--plot and --pattern need a file each")
    for path in filter(None, (plot, pattern)):
        from tabgen.plots import canvas

        canvas.check_target(path)


def _parse_material(text: str | None) -> str | float | None:
    """A name, or a conductivity in S/m."""
    if text is None or text.lower() == "perfect":
        return None
    try:
        return float(text.removesuffix("S/m"))
    except ValueError:
        return re.sub(r"[\s_-]+", " ", text.strip().lower())


def _parse_load(text: str) -> complex:
    ohms = parse_ohms("the load", text)
    if ohms.real < 0:
        raise InputError(f"the load's resistance must not be negative, as in {quoted(text)}")
    is_open = ohms.real > _OPEN_ABOVE_OHM or abs(ohms.imag) > _OPEN_ABOVE_OHM
    return complex(math.inf) if is_open else ohms


def _make_antenna(
    is_dipole: bool, size_m: float | None, hertz: Any, stock: dict[str, Any]
) -> "Dipole | Monopole":
    """Without a size, it is cut to resonance."""
    from tabgen.antenna import Dipole, Monopole

    kind = Dipole if is_dipole else Monopole
    if size_m is not None:
        return kind(size_m, **stock)
    if len(hertz) > 1:
        raise InputError(
            "an antenna is cut to resonance at one frequency: find its length with that one, "
            "then give the length with the band"
        )
    return kind.resonant(hertz[0], **stock)


def _write_files(
    found: "Findings", out: Path | None, plot: Path | None, pattern: Path | None
) -> list[Path]:
    from tabgen.cli.antenna import outputs

    writers = [
        (out, outputs.write_results),
        (plot, outputs.draw_band),
        (pattern, outputs.draw_pattern),
    ]
    for path, write in writers:
        if path is not None:
            write(found, path)
    return [path for path, _ in writers if path is not None]
