"""hybridfjsp audit"""

import shlex
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hybridfjsp.cli import options
from hybridfjsp.cli.terminal import messages, say
from hybridfjsp.cli.user_code import load_function
from hybridfjsp.models.basics.numbers import counted

if TYPE_CHECKING:
    from hybridfjsp.checking.auditing import Finding

_MOST_SHOWN = 10
_SECONDS = 30.0


def audit(
    instance: options.InstanceArgument,
    samples: Annotated[int, typer.Option(metavar="N", help="How many chromosomes to try.")] = 200,
    decoder: Annotated[
        str | None,
        typer.Option(metavar="MODULE:FUNCTION", help="Your decode(instance, chromosome); MODULE may be a .py file."),
    ] = None,
    seed: options.Seed = 0,
    output: Annotated[
        Path, typer.Option(metavar="FOLDER", help="A new folder for a finding; a taken name gets a number.")
    ] = Path("audit-finding"),
    replay: Annotated[
        Path | None, typer.Option(metavar="CHROMOSOME", help="Try only this saved chromosome, and save nothing.")
    ] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="For your decoder on one chromosome; inf for none.")
    ] = _SECONDS,
    setting: options.Setting = None,
) -> None:
    """Verify a decoder, ours or yours.

    A failure is shrunk to a small shop and chromosome, and saved.
    """
    from rich.progress import Progress

    from hybridfjsp.checking import auditing

    shop = options.read_shop(instance, setting)
    chromosomes = None if replay is None else [auditing.read_chromosome(replay, shop)]
    # The bar has no thread of its own, which could hold the console's lock when the decoder's process is forked.
    bar = Progress(console=messages, auto_refresh=False, transient=True, disable=not messages.is_terminal)
    interrupted = False
    with redirect_stdout(sys.stderr), bar:  # what a decoder prints is not a result
        task = bar.add_task("Auditing", total=samples if replay is None else 1)
        try:
            outcome = auditing.audit(
                shop,
                None if decoder is None else load_function(decoder, "--decoder", "my_decoder:decode"),
                samples=samples,
                seed=seed,
                chromosomes=chromosomes,
                time_limit=time_limit,
                progress=lambda passed: bar.update(task, completed=passed, refresh=True),
            )
        except auditing.AuditInterrupted as stop:
            outcome, interrupted = auditing.Audit(stop.samples, stop.finding), True
    name = decoder or "The built-in decoder"
    if outcome.finding is None:
        say(f"{name} passed on {counted(outcome.samples, 'chromosome')}: no check failed and no bound was beaten.")
        return
    say(f"{name} {'was interrupted' if interrupted else 'failed'} on chromosome {outcome.samples}.", "red")
    _show(outcome.finding, shop.operation_count)
    if replay is None:
        folder = outcome.finding.save(output)
        words = [str(folder / auditing.SHOP_FILE), "--replay", str(folder / auditing.CHROMOSOME_FILE)]
        words += [] if time_limit == _SECONDS else ["--time-limit", f"{time_limit:g}"]
        say(f"Saved in {folder}. To replay it:")
        say(f"  hybridfjsp audit {shlex.join([*words, '--decoder', decoder] if decoder else words)}")
    raise typer.Exit(130 if interrupted else 1)


def _show(finding: "Finding", operations_given: int) -> None:
    shop, violations = finding.instance, finding.violations
    sizes = {
        "operation": shop.operation_count,
        "machine": len(shop.machines),
        "maintenance task": len(shop.maintenance),
    }
    lead = "Shrunk to" if shop.operation_count < operations_given else "On a shop of"
    say(f"{lead} {', '.join(counted(size, noun) for noun, size in sizes.items() if size)}:")
    for violation in violations[:_MOST_SHOWN]:
        say(f"  {violation}")
    if len(violations) > _MOST_SHOWN:
        say(f"  and {len(violations) - _MOST_SHOWN} more")
