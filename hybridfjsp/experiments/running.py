"""Spreads the runs of a study over a pool, and saves each as it ends."""

import time
from collections import Counter, deque
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from statistics import fmean
from typing import NamedTuple

from hybridfjsp.cluster.connecting import COMPILING_SECONDS, connected
from hybridfjsp.cluster.pool import MOST_LOSSES, Pool, WorkerLostError
from hybridfjsp.experiments.design import Design, Run
from hybridfjsp.experiments.entrants import Entrant, pickled
from hybridfjsp.experiments.folder import StudyFolder
from hybridfjsp.experiments.local_pool import LocalPool
from hybridfjsp.experiments.one_run import Record, perform, warm_up
from hybridfjsp.models.basics.errors import InputError, quoted, warn

_OVERRUN = (1.2, 1.0)  # a factor and seconds


class StudyProgress(NamedTuple):
    """`done` counts runs, those that failed and those from an earlier start too."""

    done: int
    total: int
    failed: int
    seconds_left: float | None


class Runner:
    def __init__(self, design: Design, folder: StudyFolder, report: Callable[[StudyProgress], None]) -> None:
        self._design, self._folder, self._report = design, folder, report
        saved = {run: folder.load(run) for run in design.runs}
        self._records = {run: record for run, record in saved.items() if record is not None}
        self._waiting = deque(run for run, record in saved.items() if record is None)
        self._total, self._failed = len(saved), 0
        self._losses = Counter[Run]()
        self._durations: list[float] = []
        self._to_send: Sequence[Entrant | bytes] = design.entrants

    def run(self, workers: int, cluster: str | None) -> dict[Run, Record]:
        self._report(StudyProgress(len(self._records), self._total, 0, None))
        if self._waiting:
            with closing(LocalPool(workers)) if cluster is None else connected(cluster) as pool:
                if cluster is not None:
                    self._to_send = [pickled(each) if each.function else each for each in self._design.entrants]
                self._prepare(pool)
                self._work(pool)
        self._warn_of_overruns()
        return {run: self._records[run] for run in sorted(self._records)}

    def _prepare(self, pool: Pool) -> None:
        entrants = [self._design.entrants[number] for number in {run.entrant for run in self._waiting}]
        methods = sorted({entrant.method for entrant in entrants if entrant.function is None})
        pool.prepare(partial(warm_up, self._design.shops, methods), COMPILING_SECONDS)
        wanted, most = self._design.settings.threads, max(pool.threads.values(), default=None)
        if most is not None and most < wanted:
            raise InputError(f"a run is to have {wanted} threads, but there are only {most}; give it fewer")
        self._folder.create()

    def _work(self, pool: Pool) -> None:
        while self._waiting or pool.running:
            if pool.deserted:
                raise InputError("the cluster has lost all workers; finished runs are saved, so repeat this to go on")
            self._start_runs(pool)
            for (run, began), future in pool.finished():
                try:
                    self._finish(run, future.result())
                    self._durations.append(time.monotonic() - began)
                except WorkerLostError:
                    self._retry(run)
            self._report(StudyProgress(len(self._records), self._total, self._failed, self._seconds_left(pool)))

    def _start_runs(self, pool: Pool) -> None:
        """Under a time limit, a process starts its runs together: checking schedules holds Python's lock, which
        would slow a neighbour's search."""
        settings = self._design.settings
        for worker, free, threads in pool.free():
            if settings.time_limit is not None and free < threads:
                continue
            while self._waiting and free >= (needed := self._threads_needed(self._waiting[0], threads)):
                run = self._waiting.popleft()
                arguments = run.shop, self._to_send[run.entrant], settings._replace(seed=self._design.seed(run))
                pool.start(worker, needed, (run, time.monotonic()), perform, *arguments)
                free -= needed

    def _threads_needed(self, run: Run, threads: int) -> int:
        """A user's function has its process to itself: it may hold Python's lock, or seed a global generator."""
        wanted = self._design.settings.threads
        return wanted if self._design.entrants[run.entrant].function is None else max(wanted, threads)

    def _finish(self, run: Run, outcome: Record) -> None:
        self._records[run] = self._folder.save(run, outcome)
        self._failed += "error" in outcome

    def _retry(self, run: Run) -> None:
        self._losses[run] += 1
        if self._losses[run] < MOST_LOSSES:
            self._waiting.appendleft(run)
        else:
            self._finish(run, {"error": f"its worker died {MOST_LOSSES} times; look for a crash or a lack of memory"})

    def _seconds_left(self, pool: Pool) -> float | None:
        settings, sizes = self._design.settings, list(pool.threads.values())
        each = fmean(self._durations) if self._durations else settings.time_limit
        places = sum(size // settings.threads for size in sizes)
        if each is None or not places:
            return None
        own = sum(self._design.entrants[run.entrant].function is not None for run in self._waiting)
        under_way = max((began + each - time.monotonic() for _, began in pool.running), default=0.0)
        return float(max(0.0, under_way) + each * (own / len(sizes) + (len(self._waiting) - own) / places))

    def _warn_of_overruns(self) -> None:
        limit, longest = self._design.settings.time_limit, dict[str, float]()
        for record in self._records.values():
            longest[record["name"]] = max(longest.get(record["name"], 0.0), record.get("seconds", 0.0))
        for name, seconds in longest.items():
            if limit is not None and seconds > limit * _OVERRUN[0] + _OVERRUN[1]:
                warn(f"{quoted(name)} took up to {seconds:.1f} s of the {limit:g} s allowed, so the test is not fair")
