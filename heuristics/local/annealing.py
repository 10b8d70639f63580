"""Annealing under a cap on the makespan, sweep after sweep."""

from typing import NamedTuple

from hybridfjsp.heuristics.archive import Archive
from hybridfjsp.heuristics.compiling import Array, kernel
from hybridfjsp.heuristics.local.graph import Graph
from hybridfjsp.heuristics.local.sweep import Prices, Workspace, realign, sweep
from hybridfjsp.heuristics.local.timing import Machines, Solution, appraise, makespan_of, offer
from hybridfjsp.heuristics.randomness import uniform

_REALIGN_EVERY = 16


class Steering(NamedTuple):
    """How a run keeps near its cap.

    The price of lateness is multiplied by `fall` after a sweep that kept to the cap, and by `rise` after one that did
    not. A high price would freeze the search, so the temperature grows with it, by `heat` for each unit. A sweep aims
    up to `pull` ticks under the cap, but at most `reach` under the makespan that it starts from.
    """

    fall: float
    rise: float
    lowest: float
    highest: float
    heat: float
    pull: float
    reach: float


@kernel
def anneal(
    graph: Graph,
    solution: Solution,
    machines: Machines,
    work: Workspace,
    prices: Prices,
    steering: Steering,
    archive: Archive,
    random: Array,
    sweeps: int,
    caps: tuple[float, float],
) -> float:
    """Takes a placed solution and leaves one. Offers all it meets to the archive, and returns the price of lateness."""
    lateness = prices.lateness
    for count in range(sweeps + 1):
        cap, makespan = caps[0] + (caps[1] - caps[0]) * count / max(1, sweeps), makespan_of(solution, machines)
        aim = int(max(cap - steering.pull * uniform(random), makespan - steering.reach * uniform(random)))
        makespan, energy = appraise(graph, solution, machines, aim)
        offer(archive, solution.genes, float(makespan), float(energy))
        if count == sweeps:
            break
        lateness *= steering.fall if makespan <= cap else steering.rise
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
