"""The `tabgen` command: its subcommands, its exit statuses and its one-line errors."""

import sys
import traceback
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from tabgen import __version__
from tabgen._errors import TabgenError, printable
from tabgen._floating_point import in_default_modes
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
from tabgen.cli.repeats import repeated_options
from tabgen.cli.terminal import warn

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(build.build)
app.command()(table.table)
# Otherwise a negative argument would be taken for an option.
app.command("eval", context_settings={"ignore_unknown_options": True})(eval.evaluate)
for command in (show.show, export.export, verify.verify, vectors.vectors, check.check):
    app.command()(command)
for antenna_command in (antenna.antenna, current.current, optimum.optimum, plot.plot):
    app.command()(antenna_command)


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

    Exit status: 0 for success, 1 for a check or proof that fails, 2 for bad input.
    `tabgen COMMAND --help` shows a command's options, and examples.
    """


@in_default_modes
def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status."""
    if sys.stdout is None:
        return _fail("cannot write the output: standard output is closed")
    try:
        program: Any = typer.main.get_command(app)
        words = list(arguments) or ["--help"]
        status = program.main(words, "tabgen", standalone_mode=False) or 0
        sys.stdout.flush()
        if arguments and arguments[0] in program.commands:
            for sentence in repeated_options(program.commands[arguments[0]], arguments[1:]):
                warn(sentence)
    except TabgenError as error:
        return _fail(str(error))
    except typer.TyperException as error:
        return _fail(" ".join(error.format_message().split()))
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


def _fail(message: str) -> int:
    print(f"tabgen: {printable(message)}", file=sys.stderr)
    return 2
