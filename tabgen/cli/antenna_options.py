"""What `current` and `optimum` share: their options, and how they hand over results."""

import re
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from tabgen._errors import InputError, printable, quoted

Radius = Annotated[float, Option(metavar="METRES", help="The wire's radius.")]
Load = Annotated[str, Option(metavar="OHMS", help="Such as 50 or 50+20j; 0 is a short circuit.")]
Wavelength = Annotated[float | None, Option(metavar="METRES")]
Frequency = Annotated[float | None, Option(metavar="HERTZ", help="In place of the wavelength.")]
Field = Annotated[
    str, Option(metavar="E0[,E1,E2]", help="Peak V/m along the wire: E0 + E1·|κx| + E2·(κx)².")
]
Geometry = Annotated[str, Option(metavar="dipole|monopole")]
Model = Annotated[str, Option(metavar="ratio|paper")]
Out = Annotated[Path | None, Option(metavar="FILE", help="Write .csv or .parquet; else print.")]


def _parse_complex(name: str, text: str) -> complex:
    cleaned = re.sub(r" *([+-]) *", r"\1", text.strip().lower().replace("−", "-"))
    try:
        # Engineers also write 50+j20, and mathematicians 50+20i.
        return complex(re.sub(r"[ij]([\d.].*)$|i$", r"\1j", cleaned))
    except ValueError:
        raise InputError(f"{name} {quoted(text)} is not a number such as 50 or 50+20j") from None


def make_setup(
    radius: float,
    load: str,
    wavelength: float | None,
    frequency: float | None,
    field: str,
    geometry: str,
    model: str,
) -> dict[str, Any]:
    """The arguments of `antenna.current`, but for the length."""
    terms = [_parse_complex("the field", term) for term in field.split(",")]
    if len(terms) not in (1, 3):
        raise InputError(f"the field {quoted(field)} is neither one number nor E0,E1,E2")
    return {
        "radius": radius,
        "wavelength": wavelength,
        "frequency": frequency,
        "load": _parse_complex("the load", load),
        "field": terms if len(terms) == 3 else terms[0],
        "geometry": geometry,
        "model": model,
    }


def deliver(columns: dict[str, Any], setup: dict[str, Any], out: Path | None) -> None:
    from tabgen.antenna import _sweep

    if out is None:
        print(*_sweep.text_lines(columns), sep="\n")
    else:
        _sweep.write(columns, setup, out)
        print(f"wrote {printable(str(out))}", *_sweep.caution_lines(columns), sep="\n")


def parse_periods(text: str) -> list[int] | range:
    """`4,6,8` or `2:10`."""
    if match := re.fullmatch(r" *(\d{1,9}) *: *(\d{1,9}) *", text, re.A):
        if periods := range(int(match[1]), int(match[2]) + 1):
            return periods
    elif re.fullmatch(r" *\d{1,9} *(, *\d{1,9} *)*", text, re.A):
        return list(dict.fromkeys(map(int, text.split(","))))
    raise InputError(f"{quoted(text)} is not a list of periods such as 4,6,8 or 2:10")
