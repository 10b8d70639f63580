"""A study in the terminal: its progress, and its main tables."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from rich import box
from rich import progress as bars
from rich.console import Console
from rich.table import Table

from hybridfjsp.cli.terminal import messages, results, safe, say, tell
from hybridfjsp.experiments import Study
from hybridfjsp.experiments.running import StudyProgress
from hybridfjsp.experiments.table_text import cells, numeric_columns

_SECONDS_BETWEEN_LINES = 10.0  # in a log, where no bar can be drawn
_MOST_FAILURES = 5


@contextmanager
def study_progress() -> Iterator[Callable[[StudyProgress], None]]:
    columns = bars.BarColumn(24), bars.TextColumn("{task.description}", markup=False)
    logged: StudyProgress | None = None
    quiet_until = 0.0
    with bars.Progress(*columns, console=messages, transient=True, disable=not messages.is_terminal) as bar:
        task = bar.add_task("starting", total=None)

        def show(progress: StudyProgress) -> None:
            nonlocal logged, quiet_until
            text = _described(progress)
            bar.update(task, total=progress.total, completed=progress.done, description=text)
            if logged is None:
                logged = progress
                if progress.done:
                    tell(f"{progress.done} of {progress.total} runs are already saved.")
                if progress.done < progress.total:
                    tell("Loading the methods. The first time, that means compiling them, which no run pays for.")
            is_news = progress.seconds_left and (progress.done > logged.done or logged.seconds_left is None)
            if is_news and not messages.is_terminal and time.monotonic() >= quiet_until:
                tell(text)
                logged, quiet_until = progress, time.monotonic() + _SECONDS_BETWEEN_LINES

        yield show


def show_study(study: Study, names: Sequence[str]) -> None:
    """Shows the first two of these tables that the study has."""
    for name in [name for name in names if name in study.tables][:2]:
        frame = study.tables[name]
        if "indicator" in frame:  # the files have the others
            frame = frame[frame["indicator"] == "hypervolume"]
        header, *rows = cells(frame)
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
        for heading, numeric in zip(header, numeric_columns(frame), strict=True):
            table.add_column(heading, justify="right" if numeric else "left", overflow="fold", no_wrap=numeric)
        for row in rows:
            table.add_row(*map(safe, row))
        say(name.replace("_", " ").capitalize(), "bold")
        (results if results.is_terminal else Console(width=400, highlight=False)).print(table)
        say()
    failures = study.tables["failures"]
    for failure in failures.head(_MOST_FAILURES).to_dict("records"):
        tell("Failed: {method} on {shop}, run {run}: {error}".format_map(failure), "red")
    if len(failures):
        total = len(study.tables["runs"])
        tell(f"{len(failures)} of {total} runs failed; see failures.csv. The same command tries them again.", "red")
    tell(f"Saved runs, tables and plots in {study.folder}")


def _described(progress: StudyProgress) -> str:
    failed = f", {progress.failed} failed" if progress.failed else ""
    left = "" if progress.seconds_left is None else f", about {timedelta(seconds=round(progress.seconds_left))} left"
    return f"{progress.done} of {progress.total} runs{failed}{left}"
