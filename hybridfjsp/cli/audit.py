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
    setting: options.Setting = None,
) -> None:
    """Verify a decoder, ours or yours.

    A failure is shrunk to a small shop and chromosome, and saved.
    """
    from rich.progress import Progress

    from hybridfjsp.checking import auditing

    shop = options.read_shop(instance, setting)
    chromosomes = None if replay is None else [auditing.read_chromosome(replay, shop)]
    bar = Progress(console=messages, transient=True, disable=not messages.is_terminal)
    with redirect_stdout(sys.stderr), bar:  # what a decoder prints is not a result
        task = bar.add_task("Auditing", total=samples if replay is None else 1)
        outcome = auditing.audit(
            shop,
            None if decoder is None else load_function(decoder, "--decoder", "my_decoder:decode"),
            samples=samples,
            seed=seed,
            chromosomes=chromosomes,
            progress=lambda passed: bar.update(task, completed=passed),
        )
    name = decoder or "The built-in decoder"
    if outcome.finding is None:
        say(f"{name} passed on {counted(outcome.samples, 'chromosome')}: no check failed and no bound was beaten.")
        return
    say(f"{name} failed on chromosome {outcome.samples}.", "red")
    _show(outcome.finding)
    if replay is None:
        folder = outcome.finding.save(output)
        words = [str(folder / auditing.SHOP_FILE), "--replay", str(folder / auditing.CHROMOSOME_FILE)]
        say(f"Saved in {folder}. To replay it:")
        say(f"  hybridfjsp audit {shlex.join([*words, '--decoder', decoder] if decoder else words)}")
    raise typer.Exit(1)


def _show(finding: "Finding") -> None:
    shop, violations = finding.instance, finding.violations
    sizes = {
        "operation": shop.operation_count,
        "machine": len(shop.machines),
        "maintenance task": len(shop.maintenance),
    }
    say(f"Shrunk to {', '.join(counted(size, noun) for noun, size in sizes.items() if size)}:")
    for violation in violations[:_MOST_SHOWN]:
        say(f"  {violation}")
    if len(violations) > _MOST_SHOWN:
        say(f"  and {len(violations) - _MOST_SHOWN} more")
