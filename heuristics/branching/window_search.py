"""The search of one window of makespans: its plans, and what it proves."""

from concurrent.futures import ThreadPoolExecutor, wait
from itertools import pairwise

import numpy as np

from hybridfjsp.heuristics.branching.distances import END, FIRST_TASK, LONGEST_TIME, NO_PATH, ZERO, Nodes
from hybridfjsp.heuristics.branching.job_routes import JobRoutes, priced
from hybridfjsp.heuristics.branching.ordering import Window
from hybridfjsp.heuristics.branching.routing import LOAD, Levels, search_window
from hybridfjsp.heuristics.branching.switching import Switches
from hybridfjsp.heuristics.kernels.compiling import scratch
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.plan import ENERGY, Plan
from hybridfjsp.models.ticks.tick_shop import NEVER, Ints, TickShop

_MOST_ENERGY = 2**54  # in ticks
_SHARE = 0.6  # of the time that is left
_WORK_PER_ITERATION = 2_000
_WORK_WITHOUT_SAMPLES, _MOST_WORK_OF_A_SAMPLE = 500_000, 5_000_000
_SAMPLED = (5, 9)


class WindowSearch:
    """It adds what it finds to the `known` plans, which all windows share."""

    def __init__(self, search: Search, jobs: list[JobRoutes], deadlines: range, known: list[Plan]) -> None:
        self._search, self._shop, self._known = search, search.shop, known
        self._deadlines: Ints = np.array(deadlines)
        self._jobs = [job.by(deadlines[-1]) for job in jobs]
        self.is_complete = False

    def _most_energy(self) -> Ints:
        """By deadline: with which a plan would be new."""
        most = np.full(len(self._deadlines), min(self._search.goal.limits[ENERGY], _MOST_ENERGY))
        for plan in list(self._known):
            later = most[max(0, plan.makespan - self._deadlines[0]) :]
            np.minimum(later, plan.energy - 1, out=later)
        return most

    def run(self, budget: Budget) -> "WindowSearch":
        """The order of the jobs can change the work a hundredfold. So in a hard window, samples choose it."""
        share, jobs = budget.share(_SHARE), sorted(self._jobs, key=lambda job: -job.energy.min())
        work = NEVER if budget.iterations is None else budget.iterations * _WORK_PER_ITERATION
        self.is_complete = self._try(jobs, min(work, _WORK_WITHOUT_SAMPLES), share) is not None
        if not self.is_complete and work > _WORK_WITHOUT_SAMPLES:
            orders = [[*jobs[:n], *jobs[n + 1 :], jobs[n]] for n in reversed(range(len(jobs)))]
            orders.insert(1, sorted(jobs, key=lambda job: len(job.energy)))
            least = min(work, _MOST_WORK_OF_A_SAMPLE)
            for order in orders:
                if (needed := self._try(order, least, share, _SAMPLED)) is not None:
                    jobs, least = order, needed
            self.is_complete = self._try(jobs, work, share) is not None
        return self

    def _try(self, jobs: list[JobRoutes], work: int, budget: Budget, strides: tuple[int, ...] = ()) -> int | None:
        """The work that it took, if this much was enough. The first levels take only every so many routes."""
        if budget.seconds_left <= 0:
            return None
        shop, count = self._shop, len(self._deadlines)
        room = self._most_energy() - self._deadlines * shop.base_power - shop.fixed_energy
        routes, jobs = priced(shop, jobs, self._deadlines, room)
        for stride, (first, last) in zip(strides, pairwise(routes.first.tolist()), strict=False):
            if last - first >= stride:
                routes.cost[first:last, 1][np.arange(last - first) % stride != stride // 2] = NEVER
        size, work_left = int(routes.first_node[-1]), scratch(1)
        work_left[0] = work
        found = np.full(count, -1), np.zeros((count, shop.job_count), np.int64), np.zeros((count, size), np.int64)
        window = Window(int(self._deadlines[0]), shop.base_power, room, *found, work_left)
        nodes, levels = _empty_shop(shop, size, routes.cost.shape[1], int(self._deadlines[-1]))
        stack = np.zeros((size * size // 2 + 2, size, size), np.int32)
        switches = Switches(*(scratch(shop.machine_count) for _ in Switches._fields))
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(search_window, routes, levels, nodes, stack, switches, window)
            while not wait([running], 0.02).done:
                if budget.seconds_left <= 0:
                    work_left[0] = 0  # repeated, since the search may write over it
        kept = np.flatnonzero(window.energy >= 0)
        for at in kept[np.diff(np.minimum.accumulate(window.energy[kept]), prepend=NEVER) < 0].tolist():
            modes = [job.mode[n] for job, n in zip(jobs, window.routes[at] - routes.first[:-1], strict=True)]
            self._known.append(plan := self._plan(np.concatenate(modes), window.starts[at], window.energy[at]))
            self._search.tally.see([plan.values])
        return work - int(work_left[0]) if running.result() else None

    def learn(self) -> None:
        most = self._most_energy()
        for at in np.flatnonzero(np.append(np.diff(most), -1)).tolist():
            self._search.bounds.learn((int(self._deadlines[at]), int(most[at]), NEVER))

    def _plan(self, modes: Ints, starts: Ints, energy: int) -> Plan:
        shop, first_operation = self._shop, FIRST_TASK + self._shop.task_count
        order, makespan = np.argsort(modes), int(starts[END])
        mode, start = modes[order], starts[first_operation:][order]
        total = int(energy) + shop.fixed_energy + shop.base_power * makespan
        task_start = starts[FIRST_TASK:first_operation].copy()
        return Plan(mode, start, task_start, makespan, total, shop.tardiness(shop.ends(mode, start)))


def _empty_shop(shop: TickShop, size: int, columns: int, deadline: int) -> tuple[Nodes, Levels]:
    """With nothing but its maintenance."""
    machines, depth, tasks = shop.machine_count, shop.job_count + 1, FIRST_TASK + np.arange(shop.task_count)
    counts = np.bincount(shop.task_machine, minlength=machines)
    nodes = Nodes(scratch(size), np.zeros((machines, size), np.int64), counts, shop.idle_power)
    nodes.time[tasks] = shop.task_duration
    for machine in range(machines):
        nodes.members[machine, : counts[machine]] = tasks[shop.task_machine == machine]
    paths = np.full((depth, size, size), NO_PATH, np.int32)
    paths[0][np.ix_(tasks, tasks)] = shop.task_earliest - shop.task_latest[:, None]
    paths[0, ZERO, tasks], paths[0, tasks, ZERO] = shop.task_earliest, -shop.task_latest
    np.fill_diagonal(paths[0], 0)
    spans = np.full((depth, machines, 3), LONGEST_TIME)
    spans[:, :, LOAD] = 0
    costs = np.zeros((depth, columns), np.int64)
    return nodes, Levels(
        paths, np.tile(counts, (depth, 1)), spans, costs, scratch(depth), np.full(depth, deadline), scratch(depth - 1)
    )
