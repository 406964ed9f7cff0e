import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tabgen._common.errors import InputError, printable
from tabgen.cli import options
from tabgen.cli.options import Complex, Precision, Thorough
from tabgen.cli.progress import progress_bar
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
    jobs: options.Jobs = None,
) -> None:
    """Write hard arguments and their true values, for your own tests.

    These test vectors are the arguments at which `tabgen check` calls, with the same options.

    \b
    Examples:
      tabgen vectors Si --thorough --out si.csv
      tabgen vectors Ci --precision float32 --count 200 --out ci_vectors.h
      tabgen vectors --reference flint:arb.log --domain 0: --out log.json
    """
    from tabgen.crosscheck.references.declaration import from_name
    from tabgen.engine.number_formats import choose_format
    from tabgen.vectors.complex_plane import checkable_complex
    from tabgen.vectors.sets import Vectors
    from tabgen.vectors.writing import encode, export

    options.check_choice_of_function(function, reference, domain, reference_uses)
    form = choose_format(precision, None)
    with progress_bar() as progress, ExitStack() as stack:
        progress.start("choosing arguments")
        if reference is None:
            declared = find_function(function)
            if is_complex:
                declared = checkable_complex(declared, check_unit(unit), form)
        elif check_unit(unit) != RADIANS:
            raise InputError("--unit applies only to tabgen's own functions")
        else:
            declared = stack.enter_context(
                from_name(reference, reference_uses, domain, form, is_complex, Ends(), progress)
            )

        chosen = Vectors(declared, form, count, check_unit(unit), thorough)
        if reference is not None:
            if not (kept := len(chosen.with_values().x)):
                raise InputError("the reference has no value at any of the arguments")
            if left_out := len(chosen.of_a_check().x) - kept:
                progress.hide()
                warn(f"left out {left_out} arguments, at which the reference decides no value")
        if out is None:
            # As bytes, so that Windows leaves the line ends alone.
            content = encode(chosen, ".csv", progress, jobs)
            progress.hide()
            sys.stdout.buffer.write(content)
        else:
            export(chosen, out, progress, jobs)
            progress.hide()
            print(f"wrote {printable(str(out))}")
