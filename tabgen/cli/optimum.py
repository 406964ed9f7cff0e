import warnings
from typing import Annotated

from typer import Option

from tabgen.cli import antenna_options as shared


def optimum(
    radius: shared.Radius,
    load: shared.Load,
    wavelength: shared.Wavelength = None,
    frequency: shared.Frequency = None,
    periods: Annotated[
        str, Option("--n", metavar="N,...|FROM:TO", help="The periods n ≤ l/λ ≤ n + 1.")
    ] = "0:10",
    field: shared.Field = "1",
    geometry: shared.Geometry = "dipole",
    model: shared.Model = "ratio",
    out: shared.Out = None,
) -> None:
    """The length of greatest current in each period, for one wire and load."""
    import numpy as np

    from tabgen import antenna
    from tabgen.antenna._sweep import sweep

    setup = shared.make_setup(radius, load, wavelength, frequency, field, geometry, model)
    with warnings.catch_warnings():
        # The table has a column for them.
        warnings.simplefilter("ignore", antenna.ValidityWarning)
        found = antenna.optimum(periods=shared.parse_periods(periods), **setup)
    n, offset, length, *_ = map(np.array, zip(*found, strict=True))
    shared.deliver({"n": n, "offset": offset} | sweep(length, setup), setup, out)
