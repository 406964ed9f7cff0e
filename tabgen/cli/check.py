import json
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from tabgen._errors import InputError
from tabgen.cli.options import DecimalMark, Jobs, UnitName, XColumn
from tabgen.cli.progress import progress_bar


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
    max_ulp: Annotated[
        float | None, Option(metavar="X", help="Exit 1 above this error, or on a mismatch.")
    ] = None,
    norm_only: Annotated[
        bool, Option("--norm-only", help="Apply --max-ulp to the norm, not to each part.")
    ] = False,
    precision: Annotated[
        str | None, Option(metavar="float64|float32", help="The format to judge in.")
    ] = None,
    digits: Annotated[
        int | None, Option(metavar="N", help="Judge multiprecision results to N digits.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the report as JSON.")] = False,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw error against argument.")
    ] = None,
    worst: Annotated[int, Option(metavar="N", min=0, max=1000, help="Worst cases to list.")] = 5,
    x_column: XColumn = None,
    result_column: Annotated[
        str | None, Option(metavar="COLUMN[,COLUMN]", help="The result, or its two parts.")
    ] = None,
    unit: UnitName = None,
    decimal: DecimalMark = None,
    jobs: Jobs = None,
) -> None:
    """Report how wrong a file of results, a Python function or a library is, and where."""
    from tabgen.crosscheck import calling, checking, libraries
    from tabgen.crosscheck.formats import choose_format
    from tabgen.crosscheck.judging import Subject
    from tabgen.crosscheck.reader.reading import Options
    from tabgen.crosscheck.rendering import render
    from tabgen.engine.arguments import RADIANS, check_unit
    from tabgen.engine.functions import find_function

    if [file, library, callable_name].count(None) != 2:
        raise InputError("give exactly one of FILE, --library and --callable")
    if file is None and (x_column or result_column or decimal):
        raise InputError("--x-column, --result-column and --decimal apply only to a FILE")
    declared, form = find_function(function), choose_format(precision, digits)
    limit = None if max_ulp is None else checking.check_limit(max_ulp)
    stated_unit = None if unit is None else check_unit(unit)
    if library is not None and stated_unit not in (None, RADIANS):
        raise InputError("a library is judged in radians only")
    if plot is not None:
        from tabgen.plots import canvas

        canvas.check_target(plot)

    with progress_bar() as show:
        progress = partial(show, declared.name)
        if file is not None:
            results = result_column.split(",") if result_column else []
            options = Options(x_column, results, stated_unit, decimal)
            report = checking.check_file(file, declared, form, options, jobs, progress)
        else:
            if callable_name is not None:
                target, source = calling.import_callable(callable_name), callable_name
            else:
                target, source = libraries.library_function(library or "", declared, form)
            subject = Subject(declared, stated_unit or RADIANS, form)
            report = checking.check_callable(target, source, subject, jobs, None, progress)
    summary = report.summary(limit, norm_only, worst)
    if plot is not None:
        from tabgen.plots.ulp_errors import draw_errors

        canvas.save(draw_errors(report), plot)
    print(json.dumps(summary, indent=1, allow_nan=False) if as_json else render(summary))
    raise Exit(1 if summary["passed"] is False else 0)
