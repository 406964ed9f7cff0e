import math
from pathlib import Path
from typing import Annotated

from typer import Option

from tabgen._errors import InputError, printable, quoted
from tabgen._ranges import is_range
from tabgen.cli import antenna_options as shared
from tabgen.cli.progress import progress_bar
from tabgen.cli.quantities import FREQUENCY, LENGTH, PLAIN, parse_ohms, parse_sweep

_SWEEP = "X|START:STOP:STEP"
_USUAL_Z0_OHM = 50.0


def current(
    length: Annotated[
        str | None,
        Option(metavar=_SWEEP, help="A monopole's height, or half of a dipole: 10, 10m or 33ft."),
    ] = None,
    l_over_lambda: Annotated[
        str | None, Option(metavar=_SWEEP, help="The length in wavelengths instead.")
    ] = None,
    radius: shared.Radius = None,
    diameter: shared.Diameter = None,
    frequency: Annotated[str | None, Option(metavar=_SWEEP, help="Such as 7e6 or 7MHz.")] = None,
    wavelength: Annotated[
        str | None, Option(metavar=_SWEEP, help="In place of the frequency.")
    ] = None,
    load: Annotated[
        str | None,
        Option(
            metavar="OHMS",
            help="Such as 50, 1k or 50+20j; inf gives the voltage, and none the impedance alone.",
        ),
    ] = None,
    field: shared.Field = "1",
    geometry: shared.Geometry = "dipole",
    model: shared.Model = "ratio",
    gap: shared.Gap = None,
    angle: shared.Angle = None,
    z0: Annotated[
        str | None,
        Option(metavar="OHMS", help="The line's impedance for SWR and Touchstone; 50 by default."),
    ] = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the impedance, the SWR and the current.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write .csv, .parquet or .s1p; else print.")
    ] = None,
) -> None:
    """Compute an antenna's current and impedance.

    One of the length and the frequency may be a sweep. A bare number is in SI units.

    \b
    Examples:
      tabgen current --length 10m --diameter 2mm --frequency 7MHz:7.3MHz:10kHz \\
        --load 50 --model converged --plot band.png
      tabgen current --length 5:50:0.1 --radius 1mm --wavelength 40 --out sweep.csv
    """
    import numpy as np

    from tabgen.antenna import _Sweep
    from tabgen.cli import sweep_output

    if (length is None) == (l_over_lambda is None):
        raise InputError("give exactly one of --length and --l-over-lambda")
    is_band = is_range(frequency or wavelength)
    is_length_sweep = is_range(length or l_over_lambda)
    if is_band and (is_length_sweep or length is None):
        raise InputError("a sweep of frequency or wavelength needs one --length")
    if is_length_sweep and out is not None and out.suffix.lower() == sweep_output.TOUCHSTONE:
        raise InputError("a Touchstone file is over frequency, so it needs one length")
    sweep_output.check_target(out, *sweep_output.TABLES, sweep_output.TOUCHSTONE)
    z0_ohm = _USUAL_Z0_OHM if z0 is None else _line_impedance(z0)
    if plot is not None:
        from tabgen.plots import canvas, sweeps

        canvas.check_target(plot)

    setup = shared.make_setup(radius, diameter, load, field, geometry, model, gap, angle)
    setup = setup._replace(
        frequency=parse_sweep(frequency, FREQUENCY), wavelength=parse_sweep(wavelength, LENGTH)
    )
    given = parse_sweep(l_over_lambda, PLAIN) if length is None else parse_sweep(length, LENGTH)
    unit_m = setup.wavelength_in_m() if length is None else 1.0
    setup = setup._replace(length=unit_m * np.array(given, ndmin=1))
    with shared.hinting_at_megahertz(frequency, setup), progress_bar() as progress:
        sweep = _Sweep(setup, progress)
    if z0 is not None:
        cautions = sweep.columns.pop("caution")
        sweep.columns |= {"swr": sweep.standing_wave_ratio(z0_ohm), "caution": cautions}
    sweep_output.deliver(sweep, out, z0_ohm)
    if plot is not None:
        canvas.save(sweeps.draw_sweep(sweep, z0_ohm), plot)
        print(f"wrote {printable(str(plot))}")


def _line_impedance(text: str) -> float:
    ohms = parse_ohms("--z0", text)
    if ohms.imag or not 0 < ohms.real < math.inf:
        raise InputError(f"--z0 must be a resistance above 0, not {quoted(text)}")
    return ohms.real
