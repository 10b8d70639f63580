"""From the options of a study to its tables and figures."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

import pandas as pd

from hybridfjsp.experiments.design import Design, Settings, Source, shops_of
from hybridfjsp.experiments.entrants import Entrant
from hybridfjsp.experiments.folder import StudyFolder
from hybridfjsp.experiments.measures import Tables, measure
from hybridfjsp.experiments.running import Runner, StudyProgress
from hybridfjsp.experiments.table_text import to_csv, to_latex, to_markdown
from hybridfjsp.io.disk.files import about, write_text
from hybridfjsp.models.basics.errors import InputError, quoted, warn
from hybridfjsp.solving import request

_WRITERS = {".csv": to_csv, ".md": to_markdown, ".tex": to_latex}
_TOO_LONG_TO_READ = ("runs", "fronts")
_OPTIONAL = (
    "fronts",
    "hypervolume",
    "parts",
    "levels",
    "ranking",
    "tests",
    "overall_tests",
    "settings",
    "ranges",
)


class Options(TypedDict, total=False):
    """Of every study; `conduct` gives the defaults."""

    output: str | os.PathLike[str] | None
    runs: int
    objectives: str | Sequence[str] | None
    time_limit: float | None
    iterations: int | None
    evaluations: int | None
    seed: int
    threads: int
    workers: int | None
    cluster: str | None
    progress: Callable[[StudyProgress], None] | None


@dataclass(frozen=True, repr=False)
class Study:
    """`tables` are also in `folder`, under the same names."""

    folder: Path
    tables: Mapping[str, pd.DataFrame]

    def __repr__(self) -> str:
        return f"<Study in {self.folder}: {', '.join(self.tables)}>"


def conduct(
    experiment: str,
    shops: Source | Sequence[Source],
    entrants: Sequence[Entrant],
    analyse: Callable[[Tables], Tables],
    *,
    output: str | os.PathLike[str] | None = None,
    runs: int = 10,
    objectives: str | Sequence[str] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Callable[[StudyProgress], None] | None = None,
) -> Study:
    settings = Settings(
        experiment,
        request.checked_time_limit(time_limit, evaluations if iterations is None else iterations),
        None if iterations is None else request.checked_count("iterations", iterations),
        request.checked_count("the seed", seed, least=0),
        request.checked_count("threads", threads),
        None if evaluations is None else _checked_evaluations(evaluations, entrants),
    )
    design = Design(settings, shops_of(shops, objectives), entrants, request.checked_count("runs", runs))
    folder = StudyFolder(Path(f"{experiment}-study" if output is None else output), design)
    folder.check()
    records = Runner(design, folder, progress or (lambda _: None)).run(_usable_workers(workers, settings), cluster)
    tables = measure(design, records)
    if len(tables["fronts"]):
        tables |= analyse(tables)
    _save(folder.path, design, tables)
    return Study(folder.path, tables)


def _checked_evaluations(evaluations: int, entrants: Sequence[Entrant]) -> int:
    for entrant in entrants:
        if not entrant.counts_evaluations:
            mend = "leave it out, or give a time limit or iterations in their place"
            raise InputError(f"the method {quoted(entrant.name)} cannot keep to a number of evaluations; {mend}")
    return request.checked_count("evaluations", evaluations)


def _usable_workers(workers: int | None, settings: Settings) -> int:
    wanted, cores = request.checked_workers(workers), request.checked_workers(None)
    if settings.time_limit is None or wanted <= cores:
        return wanted
    warn(f"only {cores} workers are used, one a core: with more, runs would take time from each other")
    return cores


def _save(folder: Path, design: Design, tables: Tables) -> None:
    from hybridfjsp.experiments.plots import save_plots

    with about(folder):
        for name in _OPTIONAL:  # what an earlier start wrote must not pass for this one's
            for suffix in (*_WRITERS, ".png", ".pdf"):
                (folder / f"{name}{suffix}").unlink(missing_ok=True)
    for name, table in tables.items():
        for suffix in [".csv"] if name in _TOO_LONG_TO_READ else _WRITERS:
            write_text(folder / f"{name}{suffix}", _WRITERS[suffix](table))
    if len(tables["fronts"]):
        save_plots(folder, design, tables)
