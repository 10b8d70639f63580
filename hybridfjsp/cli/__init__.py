"""The command line. Commands import the rest of the package only when they run, so that --help is quick."""

import gc
import os
import signal
import sys
import traceback
import warnings
from typing import Annotated

import typer

from hybridfjsp.cli.audit import audit
from hybridfjsp.cli.convert import convert, schema
from hybridfjsp.cli.experiment import experiment
from hybridfjsp.cli.explain import explain
from hybridfjsp.cli.generate import generate
from hybridfjsp.cli.report import choose, report
from hybridfjsp.cli.solve import replan, solve
from hybridfjsp.cli.stopping import stop
from hybridfjsp.cli.streams import guard
from hybridfjsp.cli.terminal import say, tell
from hybridfjsp.cli.validate import validate
from hybridfjsp.models.basics.errors import InputError, InputWarning, NoScheduleError
from hybridfjsp.models.basics.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (solve, replan, choose, report, validate, explain, audit, convert, generate, schema):
    app.command()(command)
app.add_typer(experiment, name="experiment")

_REFUSED = 2
_BY_SIGNAL = 128
_INTERRUPTED = _BY_SIGNAL + signal.SIGINT


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"hybridfjsp {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Schedules flexible job shops with transport, maintenance and speeds, trading makespan against energy.

    Start with: hybridfjsp solve demo
    """


def run(arguments: list[str] | None = None) -> int:
    """Runs a command and returns its exit status. No fault ends in a traceback unless HYBRIDFJSP_DEBUG is set."""
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: tell(f"Warning: {message}", "yellow")
        try:
            app(arguments, prog_name="hybridfjsp")
        except SystemExit as end:
            return int(end.code or 0)
        except KeyboardInterrupt:
            return _INTERRUPTED
        except InputError as error:
            tell(f"Error: {error}", "red")
            return _REFUSED
        except NoScheduleError as error:
            tell(f"No schedule: {error}", "red")
            return 1
        except MemoryError:
            tell("Error: out of memory; split the shop, or use fewer --workers", "red")
            return 1
        except Exception as error:
            return _unforeseen(error)
    return 0


def _unforeseen(error: Exception) -> int:
    from hybridfjsp.io.disk.files import is_full, trouble

    if isinstance(error, OSError) and is_full(error):
        tell(f"Error: {f'{error.filename}: ' if error.filename else ''}{trouble(error)}", "red")
        return _REFUSED
    debug = os.environ.get("HYBRIDFJSP_DEBUG")
    tell(traceback.format_exc() if debug else f"Internal error: {error!r}. Set HYBRIDFJSP_DEBUG=1 for details.")
    return 1


def _in_a_destructor(fault: "sys.UnraisableHookArgs") -> None:
    """A half-written workbook meets the full disk once more when it is dropped, and that has been told."""
    from hybridfjsp.io.disk.files import is_full

    if not is_full(fault.exc_value):
        sys.__unraisablehook__(fault)


def main() -> None:
    """As `run`, for a process that is the command's own: it also takes over the signals and the standard streams."""
    gc.set_threshold(200_000, 50, 100)  # a front is a million small objects, and none of them is garbage
    output, _ = guard("stdout"), guard("stderr")
    sys.unraisablehook = _in_a_destructor
    stop.listen()
    status = run()
    with stop.held():
        if stop.signal and status != _REFUSED:
            status = _BY_SIGNAL + stop.signal
        if sys.stdout:
            sys.stdout.flush()
        if output and output.loss:
            from hybridfjsp.io.disk.files import trouble

            tell(f"Error: standard output: {trouble(output.loss)}", "red")
            status = _REFUSED
    if stop.signal or status == _INTERRUPTED:
        os._exit(status)  # the compiler may still be at work on another thread
    gc.freeze()  # spares the last collection, which takes most of a second and frees nothing of use
    sys.exit(status)
