import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tabgen._errors import InputError, printable
from tabgen.cli import options
from tabgen.cli.options import Complex, Precision, Thorough
from tabgen.cli.terminal import warn
from tabgen.engine.arguments import RADIANS, check_unit
from tabgen.engine.functions import FUNCTIONS, Ends, find_function, names_of


def vectors(
    function: Annotated[
        str | None, Argument(help=f"One of {', '.join(names_of(FUNCTIONS))}.")
    ] = None,
    out: Annotated[
        Path | None,
        Option(
            metavar="FILE", help="A .csv, .parquet, .json or .h file; by default CSV is printed."
        ),
    ] = None,
    precision: Precision = None,
    count: Annotated[
        int | None, Option(metavar="N", help="Only this many, with some of every region.")
    ] = None,
    thorough: Thorough = False,
    unit: Annotated[
        str, Option(metavar="radians|l-over-lambda", help="The arguments' unit.")
    ] = RADIANS,
    is_complex: Complex = False,
    reference: options.ReferenceName = None,
    reference_uses: options.ReferenceUses = None,
    domain: options.Domain = None,
) -> None:
    """Write hard arguments and their true values, for your own tests.

    With --thorough, these test vectors are the arguments of `tabgen check --thorough`.

    \b
    Examples:
      tabgen vectors Si --thorough --out si.csv
      tabgen vectors Ci --precision float32 --count 200 --out ci_vectors.h
      tabgen vectors --reference flint:arb.log --domain 0: --out log.json
    """
    from tabgen.crosscheck.references.declaration import from_name
    from tabgen.engine.number_formats import choose_format
    from tabgen.vectors.complex_plane import complex_subject
    from tabgen.vectors.sets import Vectors
    from tabgen.vectors.writing.files import as_csv, export

    options.check_choice_of_function(function, reference, domain, reference_uses)
    form = choose_format(precision, None)
    with ExitStack() as stack:
        if reference is None:
            declared = find_function(function)
            if is_complex:
                declared = complex_subject(declared, check_unit(unit), form)
        elif check_unit(unit) != RADIANS:
            raise InputError("--unit applies only to tabgen's own functions")
        else:
            declared = stack.enter_context(
                from_name(reference, reference_uses, domain, form, is_complex, Ends())
            )

        chosen = Vectors(declared, form, count, check_unit(unit), thorough)
        if reference is not None and (remark := chosen.left_out()):
            warn(remark)
        if out is None:
            # As bytes, so that Windows leaves the line ends alone.
            sys.stdout.buffer.write(as_csv(chosen))
        else:
            export(chosen, out)
            print(f"wrote {printable(str(out))}")
