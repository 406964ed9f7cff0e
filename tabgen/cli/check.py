import json
import re
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from tabgen._common.errors import InputError
from tabgen._common.files import check_is_no_input, to_path
from tabgen.cli import options as shared
from tabgen.cli.progress import progress_bar

# How --help groups the options. Any other comes last.
OPTION_GROUPS = {
    "What to judge": "FILE --run --library --callable",
    "The true values": "--function --reference --reference-uses --domain",
    "When it passes": "--max-ulp --max-weighted-ulp --max-abs --max-rel --norm-only --baseline "
    "--save-baseline --expect-rows",
    "At which arguments": "--range --skip-region --thorough --all --special --samples --seed "
    "--arguments",
    "The kind of numbers": "--precision --complex --digits --unit",
    "How code is called": "--scalar --timeout",
    "How a file is read": "--x-column --result-column --decimal --lines --sheet",
    "The report": "--json --plot --worst",
}
_QUOTED = re.compile(r"""(?<=['"])[^'"]+(?=['"])""")
_FILE_NAME = re.compile(r"""[^\s'"=<>|;&]+""")


def check(
    function: Annotated[
        str | None, Option(metavar="NAME", help="The function that was computed.")
    ] = None,
    reference: shared.ReferenceName = None,
    reference_uses: shared.ReferenceUses = None,
    domain: shared.Domain = None,
    file: Annotated[
        str | None,
        Argument(metavar="[FILE]", help="Arguments and results; - is standard input."),
    ] = None,
    library: Annotated[
        str | None, Option(metavar="scipy|mpmath|gsl|tabgen", help="Judge this library.")
    ] = None,
    callable_name: Annotated[
        str | None, Option("--callable", metavar="MODULE:NAME", help="Judge a Python function.")
    ] = None,
    run: Annotated[
        str | None,
        Option(
            metavar="COMMAND",
            help="Judge a program that reads an argument a line, and prints a result a line.",
        ),
    ] = None,
    max_ulp: Annotated[
        float | None,
        Option(
            metavar="X",
            parser=shared.number,
            help="A limit in ULP. Exit 1 if a row meets none of the limits.",
        ),
    ] = None,
    max_weighted_ulp: Annotated[
        float | None,
        Option(
            metavar="X",
            parser=shared.number,
            help="A limit in ULP of the function's size nearby, for its zeros.",
        ),
    ] = None,
    max_abs: Annotated[
        float | None, Option(metavar="X", parser=shared.number, help="An absolute limit.")
    ] = None,
    max_rel: Annotated[
        float | None, Option(metavar="X", parser=shared.number, help="A relative limit.")
    ] = None,
    norm_only: Annotated[
        bool, Option("--norm-only", help="Apply the limits to the norm, not to each part.")
    ] = False,
    baseline: Annotated[
        str | None,
        Option(metavar="FILE", help="Exit 1 if a row is worse than in this saved baseline."),
    ] = None,
    save_baseline: Annotated[
        Path | None, Option(metavar="FILE", help="Save the rows as a .csv or .parquet baseline.")
    ] = None,
    expect_rows: Annotated[
        int | None,
        Option(metavar="N", min=1, help="Exit 1 unless there are N different arguments."),
    ] = None,
    within: Annotated[
        str | None, Option("--range", metavar="A:B", help="Judge only these arguments.")
    ] = None,
    skip_region: Annotated[
        list[str] | None, Option(metavar="NAME,...", help="Leave out these regions.")
    ] = None,
    thorough: shared.Thorough = False,
    exhaustive: Annotated[
        bool, Option("--all", help="Call at every number of a format of up to 32 bits.")
    ] = False,
    special: Annotated[
        bool,
        Option("--special", help="Call at ±inf, NaN and ±0 in any range, and check a zero's sign."),
    ] = False,
    samples: Annotated[
        int | None, Option(metavar="N", help="Call at N random arguments in --range instead.")
    ] = None,
    seed: Annotated[int | None, Option(metavar="S", help="For --samples; 0 by default.")] = None,
    arguments: Annotated[
        str | None,
        Option(metavar="FILE", help="The arguments for a FILE of results alone, or to call at."),
    ] = None,
    scalar: Annotated[
        bool, Option("--scalar", help="Call with one argument at a time, never with an array.")
    ] = False,
    timeout: Annotated[
        float | None,
        Option(
            metavar="SECONDS",
            parser=shared.number,
            help="How long a call may go without an answer; 60 by default.",
        ),
    ] = None,
    precision: shared.Precision = None,
    is_complex: shared.Complex = False,
    digits: Annotated[
        int | None, Option(metavar="N", help="Judge multiprecision results to N digits.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the report as JSON.")] = False,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw error against argument.")
    ] = None,
    worst: Annotated[
        int | None,
        Option(
            metavar="N", min=0, max=1000, help="Worst cases to list; 5, or one a failing region."
        ),
    ] = None,
    x_column: shared.XColumn = None,
    result_column: Annotated[
        str | None, Option(metavar="COLUMN[,COLUMN]", help="The result, or its two parts.")
    ] = None,
    unit: shared.UnitName = None,
    decimal: shared.Decimal = None,
    lines: shared.Lines = None,
    sheet: shared.Sheet = None,
    jobs: shared.Jobs = None,
) -> None:
    """Test a library, a program or a file of results, for any function.

    Give --function or --reference, and one of FILE, --run, --library and --callable. Errors are
    counted in ULP, units in the last place. Without a limit or a baseline, the limit is 16
    weighted ULP.

    \b
    Examples:
      tabgen check --run ./si --function Si --max-ulp 4
      tabgen check results.csv --function Si --max-ulp 4
      tabgen check --library scipy --function Ci --max-weighted-ulp 200 --thorough
      tabgen check --callable math:erf --reference flint:arb.erf --max-ulp 4
      tabgen check --callable mine.py:si --function Si --range 0:60 --samples 100000
    """
    shared.check_choice_of_function(function, reference, domain, reference_uses)
    if reference is not None and (library is not None or unit is not None):
        raise InputError("--library and --unit apply only to tabgen's own functions")
    if [file, library, callable_name, run].count(None) != 3:
        raise InputError("give exactly one of FILE, --run, --library and --callable")
    reading = (x_column, result_column, decimal, lines, sheet)
    if file is None and arguments is None and any(each is not None for each in reading):
        raise InputError(
            "--x-column, --result-column, --decimal, --lines and --sheet apply only to a FILE"
        )
    if file is not None and (
        scalar or (samples, seed, None if reference else timeout) != (None, None, None)
    ):
        raise InputError(
            "--samples, --seed, --scalar and --timeout apply only to --run, --library and "
            "--callable"
        )
    if exhaustive and (file is not None or plot is not None):
        raise InputError("--all keeps no rows, so it takes no FILE and draws no --plot")
    if timeout is not None and not timeout > 0:
        raise InputError(f"--timeout must be above 0 seconds, not {timeout}")
    inputs = [file, arguments, *_possible_files(run or "")]
    check_is_no_input(save_baseline, inputs)
    check_is_no_input(plot, [*inputs, baseline])

    with progress_bar() as progress, ExitStack() as stack:
        progress.start("starting")
        from tabgen.crosscheck.calling.hosts import ChildProcess, Target
        from tabgen.crosscheck.calling.processes import DEFAULT_TIMEOUT
        from tabgen.engine.arguments import RADIANS
        from tabgen.engine.functions import Ends, find_function, of_this_shape
        from tabgen.engine.number_formats import choose_format

        form = choose_format(precision, digits)
        how_to_read = shared.reader_options(x_column, unit, decimal, lines, sheet)
        declared = of_this_shape(is_complex) if function is None else find_function(function)
        if is_complex and function is not None:
            from tabgen.vectors.complex_plane import checkable_complex

            declared = checkable_complex(declared, how_to_read.unit, form)
        seconds = timeout or DEFAULT_TIMEOUT
        target = Target(library or callable_name or "", library is not None, declared, form)
        if file is None and run is None and not exhaustive:
            # The child loads the function while this process loads the rest of tabgen.
            host = stack.enter_context(ChildProcess(target, seconds))

        from tabgen.crosscheck.calling import program, strategy
        from tabgen.crosscheck.check import run_check
        from tabgen.crosscheck.options import (
            Options,
            Signature,
            parse_limits,
            parse_range,
            parse_regions,
        )
        from tabgen.crosscheck.references.declaration import from_name
        from tabgen.crosscheck.report.text import render
        from tabgen.crosscheck.sources import Code, ResultsFile, needing_no_start, read_arguments

        options = Options(
            limits=parse_limits(max_ulp, max_abs, max_rel, max_weighted_ulp),
            norm_only=norm_only,
            baseline=None if baseline is None else to_path(baseline),
            save_baseline=save_baseline,
            expected_rows=expect_rows,
            within=parse_range(within),
            skipped=parse_regions(",".join(skip_region) if skip_region else ()),
            samples=samples,
            seed=seed,
            thorough=thorough,
            exhaustive=exhaustive,
            special=special,
            scalar=scalar,
            worst=worst,
            jobs=jobs,
        )
        if within is None and options.is_at_vectors and (library or "").lower() == "tabgen":
            from tabgen.lookup._scheme import LARGEST

            options = options._replace(within=Ends(0, LARGEST))
        if reference is not None:
            declared = stack.enter_context(
                from_name(
                    reference,
                    reference_uses,
                    domain,
                    form,
                    is_complex,
                    options.within,
                    progress,
                    timeout,
                )
            )
            how_to_read = how_to_read._replace(unit=RADIANS)
        signature = Signature(declared, how_to_read.unit or RADIANS, form)
        if file is None and arguments is not None:
            signature, listed = read_arguments(arguments, signature, how_to_read, progress)
            options = options._replace(arguments=listed)
        if library is not None and signature.unit != RADIANS:
            raise InputError("a library is judged in radians only")

        source: ResultsFile | Code
        if file is not None:
            columns = () if result_column is None else result_column.split(",")
            source = ResultsFile(file, how_to_read._replace(result_columns=columns), arguments)
        elif run is not None:
            source = needing_no_start(partial(program.call, program.split_command(run), seconds))
        elif exhaustive:
            source = partial(strategy.in_a_child, target, seconds)
        else:
            source = needing_no_start(partial(strategy.call, host))

        report = run_check(
            signature, source, options, progress, None if plot is None else _plotter(plot)
        )

    print(json.dumps(report, indent=1, allow_nan=False) if as_json else render(report))
    raise Exit(1 if report["passed"] is False else 0)


def _possible_files(command: str) -> list[str]:
    """List all that may name a file which this command reads, as in sh -c './si < x.csv'."""
    return [*_FILE_NAME.findall(command), *_QUOTED.findall(command)]


def _plotter(path: Path) -> Callable[[Any], None]:
    """Check that a plot can be written, and give what draws it from a verdict."""
    from tabgen.plots import canvas, ulp_errors

    canvas.check_target(path)
    return lambda verdict: canvas.save(ulp_errors.draw_errors(verdict), path)
