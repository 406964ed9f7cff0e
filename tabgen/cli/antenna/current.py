from pathlib import Path
from typing import Annotated

from typer import Option

from tabgen._common.errors import InputError, printable
from tabgen._common.files import PICTURES
from tabgen.cli.antenna import options as shared
from tabgen.cli.progress import progress_bar

_SWEEP = "X|X,Y,...|START:STOP:STEP"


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
    omega: shared.Omega = None,
    frequency: Annotated[str | None, Option(metavar=_SWEEP, help="Such as 7e6 or 7MHz.")] = None,
    wavelength: Annotated[
        str | None, Option(metavar=_SWEEP, help="In place of the frequency.")
    ] = None,
    load: Annotated[
        str | None,
        Option(
            metavar="OHMS",
            help="Such as 50, 1k, 50+20j or 1Meg||10pF. With inf you get the voltage, and without "
            "a load the impedance alone.",
        ),
    ] = None,
    field: shared.Field = "1",
    geometry: shared.Geometry = "dipole",
    model: shared.Model = "converged",
    gap: shared.Gap = None,
    angle: shared.Angle = None,
    z0: shared.LineImpedance = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the impedance, the SWR and the current.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write .csv, .parquet or .s1p; else print.")
    ] = None,
) -> None:
    """Study the paper's problem: a load's current, in three models.

    One of the length and the frequency may be a sweep. A bare number is in SI units.
    The wire has no loss. For loss, gain and resonance, see `tabgen antenna`.

    \b
    Examples:
      tabgen current --length 10m --diameter 2mm --frequency 7MHz:7.3MHz:10kHz \\
        --load 50 --plot band.png
      tabgen current --length 5:50:0.1 --radius 1mm --wavelength 40 --model paper
    """
    import numpy as np

    from tabgen.antenna._files import TABLES, TOUCHSTONE, check_target, is_touchstone
    from tabgen.antenna._loads import in_words, parse_load
    from tabgen.antenna._problem import Setup
    from tabgen.antenna._quantities import PLAIN, is_sweep, parse_sweep
    from tabgen.antenna._sweep import Sweep
    from tabgen.cli.antenna import sweep_output
    from tabgen.cli.antenna.reader import (
        Reader,
        parse_angle,
        parse_field_terms,
        parse_line_impedance,
    )

    if (length is None) == (l_over_lambda is None):
        raise InputError("give exactly one of --length and --l-over-lambda")
    is_band = is_sweep(frequency or wavelength)
    is_length_sweep = is_sweep(length or l_over_lambda)
    if is_band and (is_length_sweep or length is None):
        raise InputError("a sweep of frequency or wavelength needs one --length")
    if is_length_sweep and is_touchstone(out):
        raise InputError("a Touchstone file is over frequency, so it needs one length")
    check_target(out, *TABLES, TOUCHSTONE)
    z0_ohm = parse_line_impedance(z0)
    check_target(plot, *PICTURES)

    read = Reader(frequency, wavelength)
    circuit = None if load is None else parse_load(load)
    load_ohm = None if circuit is None else read.load_ohm(circuit)
    setup = Setup(
        radius=read.radius_unless(omega, radius, diameter),
        wavelength=read.wavelength_m,
        frequency=read.hertz,
        load=np.inf if load_ohm is None else load_ohm,
        field=parse_field_terms(field),
        geometry=geometry,
        model=model,
        gap=read.length_m("--gap", gap),
        angle=parse_angle(angle),
        z0=z0_ohm,
        allows_open=True,
    )
    if length is None:
        wavelengths = np.array(parse_sweep(l_over_lambda, PLAIN), ndmin=1)
        lengths_m = setup.wavelength_in_m() * wavelengths
    else:
        lengths_m = np.array(read.lengths_m("--length", length), ndmin=1)

    with read.explaining(), progress_bar() as progress:
        sweep = Sweep(setup.at_lengths(lengths_m, omega), progress)
        columns = sweep_output.columns_of(sweep, load_ohm, with_swr=z0 is not None)

    sweep_output.deliver(sweep, columns, load_ohm, out)
    if plot is not None:
        from tabgen.plots import canvas, sweeps

        title = sweep_output.plot_title(sweep, columns)
        words = "" if circuit is None else in_words(circuit)
        canvas.save(sweeps.draw_sweep(title, columns | {"swr": sweep.swr}, words, z0_ohm), plot)
        print(f"wrote {printable(str(plot))}")
