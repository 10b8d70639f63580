"""hybridfjsp explain"""

from typing import Annotated

import typer

import hybridfjsp as hf
from hybridfjsp.cli import options
from hybridfjsp.cli.terminal import say


def explain(
    result: options.ResultArgument,
    schedule: Annotated[
        int | None, typer.Option(metavar="N", help="Its number on the front, from 1.  [default: the recommended]")
    ] = None,
) -> None:
    """Tell why a schedule takes its time and energy."""
    from hybridfjsp.io.disk.files import about
    from hybridfjsp.io.saved_plan import EDITED

    saved = options.read_result(result, schedule)
    with about(result):
        sections = hf.explain(saved).sections()
    which = f"schedule {(saved.recommended_index or 0) + 1} of {len(saved.front)}"
    say(f"{saved.instance.name}: {'the plan as edited' if saved.method == EDITED else which}")
    for heading, lines in sections.items():
        say(f"\n{heading}", "bold")
        for line in lines:
            say(f"  {line}")
