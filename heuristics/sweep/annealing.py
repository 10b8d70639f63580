"""Annealing under a cap on the makespan or on the tardiness, sweep after sweep."""

from typing import NamedTuple

from hybridfjsp.heuristics.kernels.archive import Archive
from hybridfjsp.heuristics.kernels.compiling import Array, inlined, kernel
from hybridfjsp.heuristics.kernels.randomness import uniform
from hybridfjsp.heuristics.plans.graph import Graph
from hybridfjsp.heuristics.plans.packed import LATE
from hybridfjsp.heuristics.plans.scoring import Scoring, scores
from hybridfjsp.heuristics.plans.solution import (
    Machines,
    Solution,
    appraise,
    completion,
    makespan_of,
    offer,
    tardiness_of,
)
from hybridfjsp.heuristics.sweep.sweeping import Prices, Workspace, realign, sweep
from hybridfjsp.models.ticks.plan import MAKESPAN, TARDINESS

_REALIGN_EVERY = 16


class Steering(NamedTuple):
    """How a run keeps near its cap.

    The price of lateness is multiplied by `fall` after a sweep that kept to the cap, and by `rise` after one that did
    not. A high price would freeze the search, so the temperature grows with it, by `heat` for each unit. A sweep aims
    up to `pull` ticks under the cap, but at most `reach` under the makespan, or a late job's end, that it starts from.
    """

    fall: float
    rise: float
    lowest: float
    highest: float
    heat: float
    pull: float
    reach: float
    other_cap: float  # on tardiness if the run's own cap is on makespan, and the other way round


@kernel
def anneal(
    graph: Graph,
    solution: Solution,
    machines: Machines,
    work: Workspace,
    prices: Prices,
    steering: Steering,
    scoring: Scoring,
    archive: Archive,
    random: Array,
    sweeps: int,
    caps: tuple[float, float],
) -> float:
    """Takes a placed solution and leaves one. Offers all it meets to the archive, and returns the price of lateness."""
    lateness = prices.lateness
    for count in range(sweeps + 1):
        cap = caps[0] + (caps[1] - caps[0]) * count / max(1, sweeps)
        most_time, most_tardiness = (
            (cap, steering.other_cap) if scoring.axes[0] == MAKESPAN else (steering.other_cap, cap)
        )
        pull, reach = steering.pull * uniform(random), steering.reach * uniform(random)
        aim = int(max(min(most_time, LATE) - pull, makespan_of(graph, solution, machines) - reach))
        _aim_jobs(graph, solution, most_tardiness, pull, reach, random)
        values = appraise(graph, solution, machines, aim)
        first, second = scores(scoring, values)
        offer(archive, solution.genes, first, second)
        if count == sweeps:
            break
        lateness *= (
            steering.fall if values[MAKESPAN] <= most_time and values[TARDINESS] <= most_tardiness else steering.rise
        )
        lateness = min(max(lateness, steering.lowest), steering.highest)
        if count % _REALIGN_EVERY == 0:
            realign(graph, solution, work, uniform(random))
        steered = Prices(
            mode=prices.mode,
            cheapest_mode=prices.cheapest_mode,
            travel=prices.travel,
            standby=prices.standby,
            lateness=lateness,
            snug_lateness=prices.snug_lateness,
            margin=int(prices.margin * 2 * uniform(random)),
            cap=aim,
            temperature=prices.temperature * (1 + steering.heat * lateness),
        )
        sweep(graph, solution, machines, work, steered, random)
    return lateness


@inlined
def _aim_jobs(graph: Graph, solution: Solution, cap: float, pull: float, reach: float, random: Array) -> None:
    """Gives each job a time to end by, which shares out at random what the tardiness is above or under its cap."""
    late_jobs = 1
    for job in range(len(graph.due)):
        late_jobs += completion(graph, solution, graph.last_operation[job]) > graph.due[job]
    shift = min(max((cap - tardiness_of(graph, solution)) / late_jobs - pull, -reach), LATE / 4)
    for job in range(len(graph.due)):
        last, due = graph.last_operation[job], graph.due[job]
        solution.latest[graph.job_after[last]] = max(
            due, max(due, completion(graph, solution, last)) + int(2 * shift * uniform(random))
        )
