import re
import sys
from typing import Annotated

from typer import Argument, Option

from tabgen._common.errors import InputError, printable
from tabgen.cli.options import Digits
from tabgen.engine.arguments import is_complex
from tabgen.engine.functions import FUNCTIONS, find_function, names_of


def evaluate(
    function: Annotated[str, Argument(help=f"One of {', '.join(names_of(FUNCTIONS))}.")],
    radians: Annotated[
        str | None,
        Argument(metavar="[L]", help="Exact, in radians: 2.37, 1/3, 0x1.8p1, pi/26 or 4+2j."),
    ] = None,
    l_over_lambda: Annotated[str | None, Option(metavar="X", help="l/λ in place of L.")] = None,
    digits: Digits = 40,
    rounding: Annotated[
        str,
        Option(
            metavar="MODE", help="half-even, half-up, half-down, up, down, ceiling, floor or 05up."
        ),
    ] = "half-even",
    double: Annotated[bool, Option("--double", help="Print the nearest double instead.")] = False,
) -> None:
    """Compute one value at any argument, to up to 1000 digits.

    A bare argument is L in radians. For a length in wavelengths, give --l-over-lambda.

    \b
    Examples:
      tabgen eval Si pi/26 --digits 60
      tabgen eval G0 --l-over-lambda 4.37 --double
      tabgen eval E1 4+2j
    """
    from tabgen.engine.reference import reference

    if (radians is None) == (l_over_lambda is None):
        raise InputError("give exactly one of L in radians and --l-over-lambda")
    mode = "ROUND_" + rounding.upper().replace("-", "_").removeprefix("ROUND_")
    value = reference(function, radians, l_over_lambda=l_over_lambda, digits=digits, rounding=mode)
    if double:
        has_two_parts = find_function(function).is_complex or is_complex(radians)
        print(complex(value) if has_two_parts else float(value))
    else:
        print(value)
    if radians is not None and sys.stderr.isatty():
        # The tables of the antenna's functions are in l/λ, so a bare number is easily mistaken.
        name = find_function(function).name
        note = f"tabgen: this is {name} at L = {radians} radians"
        if find_function(function).is_of_length and not re.search("pi|π", radians, re.I):
            note += f"; for l/λ = {radians}, give --l-over-lambda {radians}"
        print(printable(note), file=sys.stderr)
