"""The `tabgen` command: its subcommands, its exit codes and its one-line errors."""

import contextlib
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from tabgen import __version__
from tabgen._errors import TabgenError, printable
from tabgen.cli import build, check, current, eval, optimum, plot, show, table, vectors, verify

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
for command in (show.show, verify.verify, vectors.vectors, check.check):
    app.command()(command)
for antenna_command in (current.current, optimum.optimum, plot.plot):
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
    """


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status."""
    try:
        status = app(list(arguments) or ["--help"], "tabgen", standalone_mode=False) or 0
        sys.stdout.flush()
    except TabgenError as error:
        return _fail(str(error), 2)
    except typer.TyperException as error:
        return _fail(" ".join(error.format_message().split()), 2)
    except MemoryError:
        return _fail("out of memory", 2)
    except BrokenPipeError:
        return 128 + 13
    except OSError as error:
        return _fail(f"cannot write the output: {error.strerror or error}", 2)
    if status == 128 + signal.SIGINT:
        _fail("interrupted; no file was left half written", status)
    return int(status)


def _fail(message: str, status: int) -> int:
    print(f"tabgen: {printable(message)}", file=sys.stderr)
    return status


def _terminate(number: int, frame: object) -> NoReturn:
    # Unwinding stops the workers and removes the temporary files.
    raise SystemExit(_fail("terminated; no file was left half written", 128 + number))


def main() -> NoReturn:
    signal.signal(signal.SIGTERM, _terminate)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # tabgen uses no BLAS, whose idle threads would spin on the workers' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    status = run(sys.argv[1:])
    with contextlib.suppress(OSError):
        sys.stdout.flush()
    # Output that could not be written would otherwise be reported again at exit.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    # Spares the exit a search for garbage in every imported module.
    gc.freeze()
    sys.exit(status)
