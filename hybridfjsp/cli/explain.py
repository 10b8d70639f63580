"""hybridfjsp explain"""

from pathlib import Path
from typing import Annotated

import typer

import hybridfjsp as hf
from hybridfjsp.cli.terminal import say


def explain(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A result that solve saved as JSON.")],
    schedule: Annotated[
        int | None, typer.Option(metavar="N", help="Its number on the front, from 1.  [default: the recommended]")
    ] = None,
) -> None:
    """Tell why a schedule takes its time and energy, and how far it can be from the best."""
    from hybridfjsp.io.files import about

    saved = hf.read_result(result)
    chosen, count = saved.recommended, len(saved.front)
    number = (saved.recommended_index or 0) + 1
    if schedule is not None:
        if not 1 <= schedule <= count:
            raise hf.InputError(f"--schedule is {schedule}, which is not on the front; give 1 to {count}")
        chosen, number = saved.front[schedule - 1], schedule
    with about(result):
        sections = hf.explain(saved, chosen).sections()
    say(f"{saved.instance.name}: schedule {number} of {count}")
    for heading, lines in sections.items():
        say(f"\n{heading}", "bold")
        for line in lines:
            say(f"  {line}")
