from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tabgen._common.errors import InputError, printable
from tabgen.cli.antenna import options as shared
from tabgen.cli.progress import progress_bar

if TYPE_CHECKING:
    from tabgen.antenna import Dipole, Monopole

_RESONANT = "resonant"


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
        Option(
            metavar="TOTAL_LENGTH|resonant",
            help="From tip to tip, in free space: 20m, 66ft 6in, 0.5wl.",
        ),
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
            help="The receiver: 50, 1k, 50+20j, inf, 10pF, 2.2uH, 50+10pF in series, or "
            '"1Meg||10pF" in parallel. It adds the current, voltage and power.',
        ),
    ] = None,
    match: Annotated[
        str | None,
        Option(
            metavar="CIRCUIT",
            help="A circuit in series between the antenna and the load, such as a loading coil of "
            "19.5uH. It is written as for --load.",
        ),
    ] = None,
    field: Annotated[
        str | None,
        Option(metavar="E", help="Such as 1mV/m (peak) or 60dBuV/m (RMS); 1V/m by default."),
    ] = None,
    angle: Annotated[
        str,
        Option(
            metavar="X|X,Y,...|START:STOP:STEP",
            help="The degrees between the wire and the wave; 90 is broadside.",
        ),
    ] = "90",
    z0: shared.LineImpedance = None,
    as_json: Annotated[bool, Option("--json", help="Print the results as JSON.")] = False,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write .csv, .parquet or .s1p; else print.")
    ] = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the impedance, SWR and gain of a band.")
    ] = None,
    pattern: Annotated[
        Path | None,
        Option(metavar="FILE", help="Draw the gain in each direction, or write .csv or .parquet."),
    ] = None,
    along: Annotated[
        Path | None,
        Option(metavar="FILE", help="Draw the current along the wire, or write .csv or .parquet."),
    ] = None,
) -> None:
    """Design a real dipole or monopole: length, impedance, SWR, gain.

    One frequency and one angle give a data sheet, and several a table. A bare number is in SI
    units, and an angle in degrees.

    \b
    Examples:
      tabgen antenna --dipole resonant --diameter 2mm --material copper \\
        --frequency 7.1MHz
      tabgen antenna --monopole 1m --diameter 14awg --frequency 1MHz:30MHz:1MHz \\
        --load 50 --field 1mV/m
    """
    import numpy as np

    from tabgen.antenna._circuits import Part
    from tabgen.antenna._findings import Question, as_output, find
    from tabgen.antenna._quantities import MAX_SWEEP
    from tabgen.cli.antenna import data_sheet, notes, outputs
    from tabgen.cli.antenna.reader import (
        USUAL_OHM,
        Reader,
        parse_angles,
        parse_line_impedance,
        parse_material,
        parse_passive,
        parse_peak_field,
    )

    if (dipole is None) == (monopole is None):
        raise InputError("give exactly one of --dipole and --monopole")
    read = Reader(frequency)
    hertz = np.array(read.hertz, ndmin=1)
    angles = np.array(parse_angles(angle), ndmin=1)
    if len(hertz) * len(angles) > MAX_SWEEP:
        raise InputError(f"the frequencies times the angles are past the limit of {MAX_SWEEP:,}")
    given = {"--out": out, "--plot": plot, "--pattern": pattern, "--along": along}
    targets = {option: path for option, path in given.items() if path is not None}
    outputs.check_targets(targets, len(hertz), len(angles))

    option, size = ("--monopole", monopole) if dipole is None else ("--dipole", dipole)
    size_m = None if str(size).lower() == _RESONANT else read.length_m(option, size)
    stock = {
        "radius": read.radius_m(radius, diameter),
        "gap": read.length_m("--gap", gap),
        "conductivity": parse_material(material),
    }
    circuit = Part(USUAL_OHM) if load is None else parse_passive(load, "the load")
    matching = None if match is None else parse_passive(match, "the match")
    field_v_per_m = None if load is None and field is None else parse_peak_field(field or "1")
    z0_ohm = parse_line_impedance(z0)

    with read.explaining(), progress_bar() as progress:
        made = _make_antenna(dipole is not None, size_m, hertz, stock)
        question = Question(made, hertz, angles, circuit, field_v_per_m, z0_ohm, matching)
        found = find(question, progress)
        outputs.write_all(found, targets, progress)

    if as_json:
        print(as_output(found).as_json())
        return
    name = stock["conductivity"] if isinstance(stock["conductivity"], str) else None
    data_sheet.print_findings(found, name, with_results=out is None)
    notes.print_notes(found, has_default_gap=gap is None, has_along=along is not None)
    for path in targets.values():
        print(f"wrote {printable(str(path))}")


def _make_antenna(
    is_dipole: bool, size_m: float | None, hertz: Any, stock: dict[str, Any]
) -> "Dipole | Monopole":
    """Make the antenna. Without a size, it is cut to resonance."""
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
