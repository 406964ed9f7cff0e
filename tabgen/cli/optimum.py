from pathlib import Path
from typing import Annotated

from typer import Option

from tabgen.cli import antenna_options as shared
from tabgen.cli.progress import progress_bar
from tabgen.cli.quantities import FREQUENCY, LENGTH, parse_one


def optimum(
    load: Annotated[
        str, Option(metavar="OHMS", help="Such as 50, 1k or 50+20j; 0 is a short circuit.")
    ],
    radius: shared.Radius = None,
    diameter: shared.Diameter = None,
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

    \b
    Example:
      tabgen optimum --diameter 2mm --frequency 7MHz --load 2k --n 0:2 --model converged
    """
    import numpy as np

    from tabgen.antenna import _best_lengths, _Sweep
    from tabgen.cli import sweep_output

    sweep_output.check_target(out, *sweep_output.TABLES)
    setup = shared.make_setup(radius, diameter, load, field, geometry, model, gap, angle)._replace(
        wavelength=parse_one(wavelength, LENGTH), frequency=parse_one(frequency, FREQUENCY)
    )
    with progress_bar() as progress:
        chosen, lengths_m = _best_lengths(setup, shared.parse_periods(periods), progress)
        sweep = _Sweep(setup._replace(length=lengths_m), progress)
    n = np.array(chosen)
    sweep.columns = {"n": n, "offset": sweep.columns["l_over_lambda"] - n} | sweep.columns
    sweep_output.deliver(sweep, out)
