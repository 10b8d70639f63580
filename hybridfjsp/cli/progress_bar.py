"""The progress of a solve, on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress as bars

from hybridfjsp.cli.terminal import messages, tell
from hybridfjsp.models.basics.numbers import amount
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.wording import duration, moment
from hybridfjsp.solving import Progress


@contextmanager
def progress_bar(instance: Instance) -> Iterator[Callable[[Progress], None]]:
    columns = bars.BarColumn(24), bars.TaskProgressColumn(), bars.TextColumn("{task.description}", markup=False)
    announced = False
    with bars.Progress(*columns, console=messages, transient=True, disable=not messages.is_terminal) as bar:
        task = bar.add_task("starting", total=None)

        def show(progress: Progress) -> None:
            nonlocal announced
            if progress.stage == "compiling":
                if not announced:
                    tell("Compiling what this kind of shop needs. It happens once, and is not part of the time limit.")
                announced = True
                seconds = bar.tasks[0].elapsed or 0
                bar.update(task, description=f"compiling: {progress.compiled} functions in {seconds:.0f} s")
            elif progress.makespan is not None:
                energy = f", energy {amount(progress.energy, decimals=1)}" if progress.energy else ""
                late = f", tardiness {duration(instance, progress.tardiness)}" if progress.tardiness else ""
                best = f"best {'end' if instance.clock else 'makespan'} {moment(instance, progress.makespan)}"
                bar.update(task, total=1, completed=progress.fraction, description=f"{best}{energy}{late}")

        yield show
