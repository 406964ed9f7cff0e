from pathlib import Path
from typing import Annotated

from typer import Option

from tabgen._common.ranges import parse_periods
from tabgen.cli.antenna import options as shared
from tabgen.cli.progress import progress_bar


def optimum(
    load: Annotated[
        str, Option(metavar="OHMS", help="Such as 50, 1k, 50+20j or 50+10pF; 0 is a short.")
    ],
    radius: shared.Radius = None,
    diameter: shared.Diameter = None,
    omega: shared.Omega = None,
    frequency: Annotated[str | None, Option(metavar="X", help="Such as 7e6 or 7MHz.")] = None,
    wavelength: Annotated[
        str | None, Option(metavar="LENGTH", help="In place of the frequency.")
    ] = None,
    periods: Annotated[
        str, Option("--n", metavar="N,...|FROM:TO", help="The periods n ≤ l/λ ≤ n + 1.")
    ] = "0:10",
    field: shared.Field = "1",
    geometry: shared.Geometry = "dipole",
    model: shared.Model = "converged",
    gap: shared.Gap = None,
    angle: shared.Angle = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write .csv or .parquet; else print.")
    ] = None,
) -> None:
    """Find the lengths that give a load the greatest current.

    It finds one length for each wavelength of an arm, for one wire and load.
    For a resonant length, see `tabgen antenna`.

    \b
    Example:
      tabgen optimum --diameter 2mm --frequency 7MHz --load 2k --n 0:2
    """
    import numpy as np

    from tabgen.antenna._files import TABLES, check_target
    from tabgen.antenna._loads import parse_load
    from tabgen.antenna._problem import Setup
    from tabgen.antenna._search.optimum import best_lengths_m, check_periods
    from tabgen.antenna._sweep import Sweep
    from tabgen.cli.antenna import sweep_output
    from tabgen.cli.antenna.reader import Reader, parse_angle, parse_field_terms

    check_target(out, *TABLES)
    read = Reader(frequency, wavelength)
    setup = Setup(
        radius=read.radius_unless(omega, radius, diameter),
        wavelength=read.wavelength_m,
        frequency=read.hertz,
        load=read.load_ohm(parse_load(load)),
        field=parse_field_terms(field),
        geometry=geometry,
        model=model,
        gap=read.length_m("--gap", gap),
        angle=parse_angle(angle),
    )
    chosen = check_periods(parse_periods(periods))
    with read.explaining(), progress_bar() as progress:
        lengths_m = best_lengths_m(setup, omega, chosen, progress)
        sweep = Sweep(setup.at_lengths(lengths_m, omega), progress)
        columns = sweep_output.columns_of(sweep, setup.load)

    columns = {"n": np.array(chosen), "offset": columns["l_over_lambda"] - chosen} | columns
    sweep_output.deliver(sweep, columns, setup.load, out)
