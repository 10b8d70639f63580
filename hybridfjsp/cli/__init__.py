"""The command line. Commands import the rest of the package only when they run, so that --help is quick."""

import gc
import io
import os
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
from hybridfjsp.cli.terminal import say, tell
from hybridfjsp.cli.validate import validate
from hybridfjsp.models.basics.errors import InputError, InputWarning, NoScheduleError
from hybridfjsp.models.basics.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (solve, replan, choose, report, validate, explain, audit, convert, generate, schema):
    app.command()(command)
app.add_typer(experiment, name="experiment")

_INTERRUPTED = 130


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
            return 2
        except NoScheduleError as error:
            tell(f"No schedule: {error}", "red")
            return 1
        except MemoryError:
            tell("Error: out of memory; split the shop, or use fewer --workers", "red")
            return 1
        except Exception as error:
            debug = os.environ.get("HYBRIDFJSP_DEBUG")
            tell(traceback.format_exc() if debug else f"Internal error: {error!r}. Set HYBRIDFJSP_DEBUG=1 for details.")
            return 1
    return 0


def main() -> None:
    gc.set_threshold(200_000, 50, 100)  # a front is a million small objects, and none of them is garbage
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may be unable to show a name
    status = run()
    if status == _INTERRUPTED:
        sys.stdout.flush()
        os._exit(status)  # the compiler may still be at work on another thread
    gc.freeze()  # spares the last collection, which takes most of a second and frees nothing of use
    sys.exit(status)
