"""What it costs, at the margin, if a node's machine or workpiece comes later: the prices at a window's exits."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, fill, inlined, kernel, scratch
from hybridfjsp.heuristics.plans.costs import Costs
from hybridfjsp.heuristics.plans.graph import Graph
from hybridfjsp.heuristics.plans.solution import MODE, ORDER, Machines, Solution, arrivals, completion, open_machines
from hybridfjsp.heuristics.timing.operations import held_from, latest, working_time
from hybridfjsp.models.ticks.tick_shop import TickShop


class Future(NamedTuple):
    by_machine: Array  # by node, like the next two
    by_job: Array
    position: Array
    stretch: Array  # by machine: the time that passes for each tick of open time


def new_future(shop: TickShop, graph: Graph) -> Future:
    stretch = [each.work.cycle / each.work.per_cycle if each.work.cycle else 1.0 for each in shop.availability]
    size = graph.size
    return Future(scratch(size, np.float64), scratch(size, np.float64), scratch(size), np.array([*stretch, 1.0, 1.0]))


@inlined
def fade(lead: float, blur: float) -> float:
    """How critical a path is that leads its rival by so much: 1 far ahead, 0 far behind."""
    return min(1.0, max(0.0, 0.5 + lead / (2 * blur)))


@kernel
def price_future(graph: Graph, solution: Solution, machines: Machines, future: Future, costs: Costs) -> None:
    """Takes a placed solution and leaves all its nodes pending, each with its latest start and its prices.

    By its latest start a node makes no job later than it is or than it is due. Each job's price flows back along its
    critical paths.
    """
    for job in range(len(graph.last_operation)):
        last = graph.last_operation[job]
        end, way_out = completion(graph, solution, last), graph.job_after[last]
        price, limit = costs.cap_price * fade(end - costs.cap, costs.usual_time), int(costs.cap)
        if len(graph.due) and costs.tardiness * graph.weight[job]:
            price += costs.tardiness * graph.weight[job] * fade(end - graph.due[job], costs.usual_time)
            limit = min(limit, max(end, graph.due[job]))
        future.by_job[way_out], solution.latest[way_out] = price, limit
    _note_shares(graph, solution, machines, future, costs)
    fill(machines.pending, graph.nobody)
    for position in range(graph.nobody - 1, -1, -1):
        node = solution.genes[ORDER, position]
        machine, mode, after = solution.machine[node], solution.genes[MODE, node], graph.job_after[node]
        follower = solution.machine_after[node] = machines.pending[machine]
        machines.pending[machine] = node
        limit = solution.latest[after] - graph.lag[after] - graph.travel[machine, solution.machine[after]]
        limit = min(limit, solution.needed_from[follower], graph.must_end[mode])
        solution.latest[node] = latest(graph.calendars, mode, solution.time[node], limit, solution.setup[node])
        solution.needed_from[node] = held_from(graph.calendars, mode, solution.latest[node], solution.setup[node])
        price = costs.haste + future.by_job[after] + future.by_machine[follower]
        future.by_machine[node] *= price
        future.by_job[node] = price - future.by_machine[node]


@inlined
def _note_shares(graph: Graph, solution: Solution, machines: Machines, future: Future, costs: Costs) -> None:
    """How much each node waits for its machine, and not for its workpiece. Leaves the machines open."""
    open_machines(graph, machines)
    for position, node in enumerate(solution.genes[ORDER]):
        machine = solution.machine[node]
        free, arrival = machines.free[machine], arrivals(graph, solution, node, machine)[0]
        lead = solution.setup[node] + working_time(graph.calendars, machine, arrival, free)
        lead -= working_time(graph.calendars, machine, free, arrival)
        future.by_machine[node], future.position[node] = fade(lead, costs.usual_time), position
        machines.free[machine] = solution.end[node]
    open_machines(graph, machines)
