"""What `antenna`, `current` and `optimum` share: their options."""

from typing import Annotated

from typer import Option

from tabgen.cli.options import number

Radius = Annotated[str | None, Option(metavar="LENGTH", help="The wire's radius, such as 1mm.")]
Diameter = Annotated[
    str | None, Option(metavar="LENGTH", help="In place of the radius: 2mm, 14awg or 1.5mm2.")
]
Omega = Annotated[
    float | None,
    Option(metavar="X", parser=number, help="In place of the radius: the paper's Ω = 2 ln(2l/ϱ)."),
]
Field = Annotated[
    str,
    Option(metavar="E0[,E1,E2]", help="Such as 1mV/m (peak); three give E0 + E1·|κx| + E2·(κx)²."),
]
Geometry = Annotated[
    str, Option(metavar="dipole|monopole", help="A monopole stands on perfect ground.")
]
Model = Annotated[
    str, Option(metavar="converged|ratio|paper", help="The last two are the theory of 1944.")
]
Gap = Annotated[
    str | None,
    Option(metavar="LENGTH", help="The converged model's feed gap; 4 radii, or 2 for a monopole."),
]
LineImpedance = Annotated[
    str | None,
    Option(metavar="OHMS", help="The line's impedance for SWR and Touchstone; 50 by default."),
]
Angle = Annotated[
    str | None,
    Option(
        metavar="DEGREES", help="For the converged model, between the wave's path and the wire."
    ),
]
