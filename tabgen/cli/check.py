import json
from contextlib import ExitStack, nullcontext
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from tabgen._errors import InputError
from tabgen.cli import options as shared
from tabgen.cli.progress import progress_bar

# How --help groups the options. Any other comes last.
OPTION_GROUPS = {
    "What to judge": "FILE --function --run --library --callable",
    "When it passes": "--max-ulp --max-weighted-ulp --max-abs --max-rel --norm-only --baseline "
    "--expect-rows",
    "At which arguments": "--range --skip-region --thorough --all --special --samples --seed",
    "The kind of numbers": "--precision --complex --digits --unit",
    "How code is called": "--scalar --timeout",
    "How a file is read": "--x-column --result-column --decimal --lines --sheet",
    "The report": "--json --plot --worst",
}


def check(
    function: Annotated[str, Option(metavar="NAME", help="The function that was computed.")],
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
        Option(metavar="X", help="A limit in ULP. Exit 1 if a row meets none of the limits."),
    ] = None,
    max_weighted_ulp: Annotated[
        float | None,
        Option(metavar="X", help="A limit in ULP of the function's size nearby, for its zeros."),
    ] = None,
    max_abs: Annotated[float | None, Option(metavar="X", help="An absolute limit.")] = None,
    max_rel: Annotated[float | None, Option(metavar="X", help="A relative limit.")] = None,
    norm_only: Annotated[
        bool, Option("--norm-only", help="Apply the limits to the norm, not to each part.")
    ] = False,
    baseline: Annotated[
        str | None,
        Option(metavar="FILE", help="Exit 1 where a region is worse than in this --json report."),
    ] = None,
    expect_rows: Annotated[
        int | None,
        Option(metavar="N", min=1, help="Exit 1 unless there are this many different rows."),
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
        bool, Option("--special", help="Also call at ±inf and NaN, and check the sign of Si(-0).")
    ] = False,
    samples: Annotated[
        int | None, Option(metavar="N", help="Call at N random arguments in --range instead.")
    ] = None,
    seed: Annotated[int | None, Option(metavar="S", help="For --samples; 0 by default.")] = None,
    scalar: Annotated[
        bool, Option("--scalar", help="Call with one argument at a time, never with an array.")
    ] = False,
    timeout: Annotated[
        float | None,
        Option(metavar="SECONDS", help="How long a call may go without an answer; 60 by default."),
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
    """Measure the errors of a program, a library or a file of results.

    Give --function, and one of FILE, --run, --library and --callable. Errors are counted in ULP,
    units in the last place. Without a limit or a baseline, large errors are reported but
    do not fail the check.

    \b
    Examples:
      tabgen check --run ./si --function Si --max-ulp 4 --thorough
      tabgen check results.csv --function Si --max-ulp 4
      tabgen check --library scipy --function Ci --max-weighted-ulp 100 --thorough
      tabgen check --callable mine.py:si --function Si --range 0:60 --samples 100000
    """
    if [file, library, callable_name, run].count(None) != 3:
        raise InputError("give exactly one of FILE, --run, --library and --callable")
    if file is None and any(
        x is not None for x in (x_column, result_column, decimal, lines, sheet)
    ):
        raise InputError(
            "--x-column, --result-column, --decimal, --lines and --sheet apply only to a FILE"
        )
    if file is not None and (scalar or (samples, seed, timeout) != (None, None, None)):
        raise InputError(
            "--samples, --seed, --scalar and --timeout apply only to --run, --library and "
            "--callable"
        )
    if exhaustive and (file is not None or plot is not None):
        raise InputError("--all keeps no rows, so it takes no FILE and draws no --plot")
    if timeout is not None and not timeout > 0:
        raise InputError(f"--timeout must be above 0 seconds, not {timeout}")

    with progress_bar() as progress, ExitStack() as stack:
        progress.start("starting")
        from tabgen.crosscheck.calling.hosts import ChildProcess, Target
        from tabgen.crosscheck.calling.processes import DEFAULT_TIMEOUT
        from tabgen.engine.arguments import RADIANS
        from tabgen.engine.functions import find_function
        from tabgen.engine.number_formats import choose_format

        declared, form = find_function(function), choose_format(precision, digits)
        options = shared.reader_options(x_column, unit, decimal, lines, sheet)
        if is_complex:
            from tabgen.tabulation.vectors.complex_plane import complex_subject

            declared = complex_subject(declared, options.unit, form)
        if library is not None and options.unit not in (None, RADIANS):
            raise InputError("a library is judged in radians only")
        timeout = timeout or DEFAULT_TIMEOUT
        target = Target(library or callable_name or "", library is not None, declared, form)
        if file is None and run is None and not exhaustive:
            # The child loads the function while this process loads the rest of tabgen.
            host = stack.enter_context(ChildProcess(target, timeout))

        from tabgen.crosscheck import passing, pipeline, results
        from tabgen.crosscheck.arguments import Request
        from tabgen.crosscheck.baseline import read_baseline
        from tabgen.crosscheck.calling import program, strategy
        from tabgen.crosscheck.exhaustive import check_all
        from tabgen.crosscheck.limits import make_limits
        from tabgen.crosscheck.rendering import render
        from tabgen.crosscheck.selection import make_selection
        from tabgen.crosscheck.subject import Subject

        limits = make_limits(max_ulp, max_abs, max_rel, max_weighted_ulp)
        earlier = None if baseline is None else read_baseline(baseline)
        standard = passing.Standard(limits, norm_only, earlier, expect_rows)
        selection = make_selection(within, ",".join(skip_region) if skip_region else ())
        if plot is not None:
            from tabgen.plots import canvas, ulp_errors

            canvas.check_target(plot)

        request = Request(None, samples, seed, special, scalar, thorough)
        subject = Subject(declared, options.unit or RADIANS, form)
        running = (
            None if run is None else partial(program.call, program.split_command(run), timeout)
        )
        if exhaustive:
            opening = partial(strategy.in_a_child, target, timeout)
            opened: Any = partial(nullcontext, running) if running else opening
            summary = check_all(
                opened, subject, request, selection, standard, jobs, progress, worst
            )
        else:
            if file is not None:
                columns = () if result_column is None else result_column.split(",")
                options = options._replace(result_columns=columns)
                found = results.from_file(
                    file, declared, form, options, request, selection, progress
                )
            else:
                call = running or partial(strategy.call, host)
                found = results.from_calls(call, subject, request, selection, progress)
            report = pipeline.check(found, standard, jobs, progress)
            summary = report.as_json(worst) if as_json else report.summary(worst)

    if plot is not None:
        canvas.save(ulp_errors.draw_errors(report), plot)
    print(json.dumps(summary, indent=1, allow_nan=False) if as_json else render(summary))
    raise Exit(1 if summary["passed"] is False else 0)
