"""Workers around one shared archive."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from hybridfjsp.heuristics.kernels.archive import members, new_archive
from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.heuristics.local.effort import Effort
from hybridfjsp.heuristics.local.linked_worker import LinkedWorker
from hybridfjsp.heuristics.local.worker import ARCHIVE_SIZE, Worker
from hybridfjsp.heuristics.plans.graph import NODE, build_graph
from hybridfjsp.heuristics.plans.packed import all_task_starts, pack_shop
from hybridfjsp.heuristics.plans.scoring import PAST_LIMITS, scores, scoring_within
from hybridfjsp.heuristics.plans.solution import MODE, ORDER, gene_count, layers, merge, offer
from hybridfjsp.heuristics.plans.turns import turns
from hybridfjsp.heuristics.sweep.sweeping import Prices
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.plan import TARDINESS, Plan


class Team:
    """Each worker fills an archive of its own without locks, and exchanges it with the shared one between runs."""

    def __init__(self, search: Search) -> None:
        self.search = search
        goal, self.packed = search.goal, pack_shop(search.shop, search.task_order)
        self.graph = build_graph(self.packed, with_due_dates=goal.minds(TARDINESS))
        self.scoring = scoring_within(self.packed, goal.axes, goal.limits_off_the_axes)
        # Who finishes a run first depends on the clock, so a search that must repeat exactly has one worker.
        count = 1 if search.budget.seconds is None else search.workers
        self.workers = [self._new_worker(number) for number in range(count)]
        self.lock = threading.Lock()
        self.sweeps = 0.0
        self._seen: set[tuple[float, ...]] = set()
        self._archive = new_archive(layers(self.graph), gene_count(self.graph), ARCHIVE_SIZE)
        shop = search.shop
        shortest = np.minimum.reduceat(shop.mode_time, shop.mode_first[:-1])
        self.shortest_time = max(float(shortest.mean()), 1.0)
        done = np.cumsum(shortest)
        self.work_left = done[shop.job_first[shop.operation_job + 1] - 1] - done + shortest

    def _new_worker(self, number: int) -> Worker:
        if self.graph.links:
            return LinkedWorker(self.graph, self.graph.links, self.scoring, self.search.seed, number)
        return Worker(self.graph, self.scoring, self.search.seed, number)

    def run(self, budget: Budget, one_run: Callable[[Worker, Effort], object]) -> None:
        """Has every worker make runs until the budget ends."""
        effort = Effort(budget, self.graph.nobody, len(self.workers), self.search.tally)

        def work(worker: Worker) -> None:
            try:
                while effort.used < 1:
                    one_run(worker, effort)
                    self.exchange(worker)
            finally:
                effort.finished = True

        with ThreadPoolExecutor(len(self.workers)) as pool:
            list(pool.map(work, self.workers))
        self.sweeps += effort.spent

    def exchange(self, worker: Worker) -> None:
        with self.lock:
            merge(self._archive, worker.archive)
            merge(worker.archive, self._archive)
            for place in {0, self._archive.size[0] - 1} if self._archive.size[0] else ():
                if (score := tuple(self._archive.score[place].tolist())) not in self._seen:
                    self._seen.add(score)
                    self.search.tally.see([self.plan(worker, self._archive.genes[self._archive.slot[place]]).values])

    def exchange_all(self) -> None:
        for worker in [*self.workers, *self.workers[:-1]]:
            self.exchange(worker)

    def least_by_option(self, mode_price: Array) -> Array:
        least: Array = np.minimum.reduceat(mode_price, self.graph.option_first_mode[:-1].astype(np.int64))
        return least

    def prices_of_time(self, lateness: float) -> Prices:
        """For a sweep that minds processing and travel time, and no energy."""
        time = self.search.shop.mode_time.astype(float)
        return Prices(time, self.least_by_option(time), 0.3, 0.0, lateness, 0.0, margin=0, cap=0, temperature=0.0)

    def keep(self, worker: Worker, genes: Array) -> Plan:
        plan = self.plan(worker, genes)
        offer(worker.archive, genes, *scores(self.scoring, plan.values))
        return plan

    def plan(self, worker: Worker, genes: Array) -> Plan:
        starts, (makespan, energy, _) = worker.timed(genes)
        shop, operations = self.search.shop, self.graph.operations
        mode, start = genes[MODE, :operations].astype(np.int64), starts[:operations]
        task_start = all_task_starts(self.packed.tasks, starts[operations : self.graph.nobody])
        return Plan(mode, start, task_start, int(makespan), int(energy), shop.tardiness(worker.ends), worker.trips)

    def dispatch_order(self, worker: Worker) -> Array:
        """Operations with most work left in their job first, with jobs shuffled a little and late releases last."""
        shop = self.search.shop
        delay = shop.release + worker.chance.random(shop.job_count) * 2 * self.shortest_time
        return np.argsort(delay[shop.operation_job] - self.work_left, kind="stable")

    def rebuild(self, worker: Worker, times: Array, modes: Array) -> Array:
        """Feasible genes with these modes, and the operations in the order of these times."""
        price = np.full(len(self.graph.mode_energy), np.inf)
        price[modes[: self.graph.operations]] = 0
        return worker.build(np.argsort(times, kind="stable").astype(NODE), price, 0)

    def mended(self, worker: Worker, genes: Array) -> Array:
        """With all maintenance in its windows, and every pin kept."""
        graph = self.graph
        if (graph.operations == graph.nobody and not len(graph.pinned)) or worker.meets_windows(genes):
            return genes
        return self.rebuild(worker, np.argsort(genes[ORDER])[: graph.operations], genes[MODE])

    def adopt(self, plans: Iterable[Plan]) -> None:
        for plan in plans:
            self.take_over(self.workers[0], plan)
        self.exchange_all()

    def take_over(self, worker: Worker, plan: Plan) -> Array:
        """With the plan's own places for maintenance, unless it has the tasks in another order than the graph."""
        graph, tasks = self.graph, self.packed.tasks
        mode = np.append(plan.mode, np.arange(len(graph.mode_energy), len(graph.mode_time)))
        start = np.append(turns(self.search.shop, plan.mode, plan.start), plan.task_start[tasks.number])
        genes = worker.genes_of(mode, start, plan.trips)
        places = np.argsort(genes[ORDER])[graph.operations : graph.nobody]
        in_order = (np.diff(places) > 0)[np.diff(graph.mode_machine[mode[graph.operations :]]) == 0].all()
        if not ((in_order or graph.links) and worker.meets_windows(genes)):
            genes = self.rebuild(worker, plan.start, plan.mode)
        self.keep(worker, genes)
        return genes

    @property
    def within_limits(self) -> bool:
        """Whether some solution keeps to the limit that is off the axes, if there is one."""
        return bool(self._archive.score[0, 0] < PAST_LIMITS)

    def plans(self) -> list[Plan]:
        return [self.plan(self.workers[0], genes) for genes in members(self._archive)]
