from typing import Annotated

from typer import Option

from tabgen._errors import InputError, quoted
from tabgen.cli import antenna_options as shared

_MAX_LENGTHS = 1_000_000
_SWEEP = "X|START:STOP:STEP"


def current(
    radius: shared.Radius,
    load: shared.Load,
    length: Annotated[
        str | None, Option(metavar=_SWEEP, help="Metres: a monopole's height, half of a dipole.")
    ] = None,
    l_over_lambda: Annotated[
        str | None, Option(metavar=_SWEEP, help="The length in wavelengths instead.")
    ] = None,
    wavelength: shared.Wavelength = None,
    frequency: shared.Frequency = None,
    field: shared.Field = "1",
    geometry: shared.Geometry = "dipole",
    model: shared.Model = "ratio",
    out: shared.Out = None,
) -> None:
    """The current, input impedance and power of a receiving antenna, for one length or a sweep."""
    import numpy as np

    from tabgen.antenna._sweep import sweep
    from tabgen.antenna._wire import wavelength_in_m

    if (length is None) == (l_over_lambda is None):
        raise InputError("give exactly one of --length and --l-over-lambda")
    setup = shared.make_setup(radius, load, wavelength, frequency, field, geometry, model)
    unit_m = wavelength_in_m(wavelength, frequency) if length is None else 1.0
    lengths_m = unit_m * np.array(_parse_sweep(length or l_over_lambda or ""))
    shared.deliver(sweep(lengths_m, setup), setup, out)


def _parse_sweep(text: str) -> list[float]:
    from tabgen.engine.arguments import to_exact
    from tabgen.engine.rounding import divide_to_double
    from tabgen.tabulation.ranges import parse_range

    if ":" in text:
        segment = parse_range(text, "radians").segment
        if segment.rows > _MAX_LENGTHS:
            raise InputError(f"{quoted(text)} is past the limit of {_MAX_LENGTHS:,} lengths")
        points = list(segment.points())
    else:
        points = [to_exact(text)]
    return [divide_to_double(point.numerator, point.denominator) for point in points]
