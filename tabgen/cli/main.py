"""The `tabgen` command: its subcommands, its exit statuses and its one-line errors."""

import sys
import traceback
import warnings
from collections.abc import Callable, Sequence
from functools import cache
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from tabgen import __version__
from tabgen._common.errors import TabgenError, printable, quoted
from tabgen._common.floating_point import in_default_modes
from tabgen._common.signals import stop_if_signalled
from tabgen.cli import (
    build,
    check,
    eval,
    export,
    plot,
    show,
    table,
    vectors,
    verify,
)
from tabgen.cli.antenna import antenna, current, optimum
from tabgen.cli.command import Command
from tabgen.cli.terminal import warn

_JOBS: dict[str, dict[str, Callable[..., None]]] = {
    "Read the tables": {
        "show": show.show,
        "export": export.export,
        "plot": plot.plot,
        "eval": eval.evaluate,
    },
    "Write and prove tables": {"build": build.build, "table": table.table, "verify": verify.verify},
    "Test a numeric library": {"check": check.check, "vectors": vectors.vectors},
    "Compute an antenna": {
        "antenna": antenna.antenna,
        "current": current.current,
        "optimum": optimum.optimum,
    },
}


# Typer groups commands and options only through Rich, whose import would slow every `--help` by
# a third or more.
class _ByJob(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for job, names in _JOBS.items():
            with formatter.section(job):
                summaries = (str(self.commands[name].help).partition("\n")[0] for name in names)
                padded = (name.ljust(width) for name in names)
                formatter.write_dl(list(zip(padded, summaries, strict=True)))


class _WithGroupedOptions(Command):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        records: dict[str, Any] = {
            each.opts[0].lower(): each.get_help_record(ctx) for each in self.get_params(ctx)
        }
        for title, names in check.OPTION_GROUPS.items():
            with formatter.section(title):
                formatter.write_dl([records.pop(name) for name in names.lower().split()])
        with formatter.section("Other options"):
            formatter.write_dl(list(records.values()))


app = typer.Typer(
    cls=_ByJob,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for commands in _JOBS.values():
    for name, command in commands.items():
        # Otherwise eval would take a negative argument for an option.
        settings = {"ignore_unknown_options": name == "eval"}
        kind = _WithGroupedOptions if name == "check" else Command
        app.command(name, cls=kind, context_settings=settings)(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"tabgen {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Correctly rounded, proved tables of the straight receiving antenna's functions.

    It also tests numeric libraries, on any function of one variable, and computes antennas.
    Exit status: 0 for success, 1 for a check or proof that fails, 2 for bad input.
    `tabgen COMMAND --help` shows a command's options, and examples.
    """


@cache
def _program() -> Any:
    """Build the parser once, for callers that run many commands."""
    return typer.main.get_command(app)


@in_default_modes
def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status."""
    if sys.stdout is None:
        return _fail("cannot write the output: standard output is closed")
    program = _program()
    words = list(arguments) or ["--help"]
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: warn(str(message))
            status = program.main(words, "tabgen", standalone_mode=False) or 0
        sys.stdout.flush()
    except TabgenError as error:
        return _fail(str(error))
    except typer.TyperException as error:
        return _fail(_in_our_words(error))
    except MemoryError:
        return _fail("out of memory")
    except OSError as error:
        return _fail(f"cannot write the output: {error.strerror or error}")
    except Exception as error:
        # Python's own status would be 1, which means that a check or a proof failed.
        if sys.flags.dev_mode:
            traceback.print_exc()
        return _fail(
            f"internal error, {type(error).__name__}: {str(error)[:300]}; "
            "PYTHONDEVMODE=1 shows where"
        )
    return int(status)


def _in_our_words(error: Any) -> str:
    """Word an error of the command line. Typer leaves values to pydantic, whose text is jargon."""
    if not hasattr(error.__cause__, "errors"):
        return " ".join(error.format_message().split())
    failure = error.__cause__.errors()[0]
    # A value_error is the refusal of `options.number`.
    kinds = {"int": "an integer", "value": "a number"}
    kind = kinds.get(failure["type"].partition("_")[0], "another value")
    return f"{error.param.opts[0]} takes {kind}, not {quoted(failure['input'])}"


def _fail(message: str) -> int:
    # A library may have turned a signal's exception into an error of its own.
    stop_if_signalled()
    print(f"tabgen: {printable(message)}", file=sys.stderr)
    return 2
