"""Annealing on a timed order."""

from hybridfjsp.heuristics.kernels.archive import Archive
from hybridfjsp.heuristics.kernels.compiling import INT, Array, kernel
from hybridfjsp.heuristics.kernels.randomness import below, exponential
from hybridfjsp.heuristics.listing.changes import NO_CHANGE, Habits, Workspace, change, copy_stretch, sort_by_time
from hybridfjsp.heuristics.listing.timetable import Timetable, Tuning, accept, retime, take_back, totals
from hybridfjsp.heuristics.plans.costs import Costs
from hybridfjsp.heuristics.plans.graph import Graph
from hybridfjsp.heuristics.plans.scoring import Scoring, scores
from hybridfjsp.heuristics.plans.solution import offer
from hybridfjsp.heuristics.timing.links import PackedLinks

_CHANGES_PER_SORT = 100


@kernel
def anneal_order(
    graph: Graph,
    links: PackedLinks,
    table: Timetable,
    work: Workspace,
    costs: Costs,
    settings: tuple[Tuning, Habits, Scoring],
    archive: Archive,
    random: Array,
    nodes: int,
    temperature: float,
) -> None:
    """Goes on from a timed table until it has timed so many nodes. Offers each plan that it accepts."""
    tuning, habits, scoring = settings
    cost = totals(graph, table, costs, tuning, INT(0), INT(0))[0]
    copy_stretch(work.kept, table.genes, table.position, INT(0), len(table.position) - 1)
    while nodes > 0:
        nodes -= 1
        if below(random, _CHANGES_PER_SORT) == 0:
            low, high = sort_by_time(table)
        else:
            low, high = change(graph, links, table, work, costs, habits, random)
        if high == NO_CHANGE:
            continue
        first, stop = low // table.block, retime(graph, links, table, costs, tuning, (low, high))
        nodes -= (abs(stop) - first) * table.block
        if stop > 0:
            new_cost, values, overdue = totals(graph, table, costs, tuning, first, stop)
            if new_cost <= cost + temperature * exponential(random):
                accept(table, first, stop)
                copy_stretch(work.kept, table.genes, table.position, low, high)
                cost = new_cost
                if not overdue:
                    score = scores(scoring, values)
                    offer(archive, table.genes, score[0], score[1])
                continue
        take_back(table, first, abs(stop))
        copy_stretch(table.genes, work.kept, table.position, low, high)
