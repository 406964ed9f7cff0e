import warnings
from pathlib import Path
from typing import Annotated

from typer import Option

from tabgen.cli.antenna import options as shared
from tabgen.cli.antenna.quantities import FREQUENCY, LENGTH, parse_ohms, parse_one
from tabgen.cli.progress import progress_bar


def optimum(
    load: Annotated[
        str, Option(metavar="OHMS", help="Such as 50, 1k or 50+20j; 0 is a short circuit.")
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
    model: shared.Model = "ratio",
    gap: shared.Gap = None,
    angle: shared.Angle = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write .csv or .parquet; else print.")
    ] = None,
) -> None:
    """Find an antenna's best length.

    It is the length of greatest current in each period, for one wire and load.
    The default model is that of 1944. For a resonant length, see `tabgen antenna`.

    \b
    Example:
      tabgen optimum --diameter 2mm --frequency 7MHz --load 2k --n 0:2 --model converged
    """
    import numpy as np

    from tabgen import antenna
    from tabgen.cli.antenna import files, sweep_output
    from tabgen.cli.antenna.sweep import compute

    files.check_target(out, *files.TABLES)
    settings = shared.Settings(
        radius=shared.parse_radius_unless(omega, radius, diameter),
        wavelength=parse_one(wavelength, LENGTH),
        frequency=parse_one(frequency, FREQUENCY),
        load=parse_ohms("the load", load),
        field=shared.parse_field(field),
        geometry=geometry,
        model=model,
        gap=parse_one(gap, LENGTH),
        angle=angle,
    )
    with progress_bar(), warnings.catch_warnings():
        # The cautions have a column instead.
        warnings.simplefilter("ignore", antenna.ValidityWarning)
        best = antenna.optimum(
            periods=shared.parse_periods(periods), omega=omega, **settings._asdict()
        )
        sweep = compute(settings, np.array([each.length for each in best]), omega)

    n = np.array([each.n for each in best])
    columns = {"n": n, "offset": sweep.columns["l_over_lambda"] - n} | sweep.columns
    sweep_output.deliver(sweep._replace(columns=columns), out)
