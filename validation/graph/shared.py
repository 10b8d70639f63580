"""The arcs of what machines share: from each holder of a pool's unit to the next, and along each vehicle's tour."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import networkx as nx

from hybridfjsp.validation.graph.arcs import START, Arc, Node, Task
from hybridfjsp.validation.graph.courses import linked_order
from hybridfjsp.validation.rules.layout import Layout, Ride, Service, Use


@dataclass(eq=False)
class _Lot:
    """Units that are free from the same moment."""

    units: int
    holder: Use | None = None

    @property
    def free(self) -> int:
        return self.holder.end if self.holder else -1


def pool_arcs(layout: Layout) -> Iterator[Arc]:
    """A schedule names no units, so work takes those of its own setup, and then those that are free first."""
    if not layout.uses:
        return
    set_up = {  # of several operations of time 0 at one moment, the first in the graph takes the setup
        (run.job, run.number): ((linked.job, linked.number), setup)
        for runs in layout.open_runs_on.values()
        for linked, (run, setup) in zip(linked_order(layout, [run for run, _ in runs]), runs, strict=True)
    }

    def node_and_lag(use: Use) -> tuple[Node, int]:
        if isinstance(use.task, Service):
            return use.task.label, 0
        label = use.task.job, use.task.number
        return set_up[label] if use.is_setup else (label, 0)

    for pool in layout.index.instance.resources:
        uses = [use for use in layout.uses[pool.name] if use.end > (layout.now or 0)]
        for before, use in _handovers(uses, pool.capacity):
            (source, _), (target, lag) = node_and_lag(before), node_and_lag(use)
            if source != target:
                yield Arc(source, target, "resource", lag, pool=pool.name, from_setup=before.is_setup)


def _handovers(uses: Sequence[Use], capacity: int) -> Iterator[tuple[Use, Use]]:
    """Where the past holds more than there is, only the work that ends last counts."""
    lots = []
    for use in sorted((use for use in uses if use.past), key=lambda use: -use.end):
        lots.append(_Lot(min(use.units, capacity), use))
        capacity -= lots[-1].units
    lots = [lot for lot in (_Lot(capacity), *lots) if lot.units]
    for use in (use for use in uses if not use.past):
        wanted = use.units
        while wanted:
            own = (lot for lot in lots if lot.holder and lot.holder.task is use.task)
            lot = next(own, None) or min(lots, key=lambda lot: lot.free)
            taken = min(wanted, lot.units)
            wanted, lot.units = wanted - taken, lot.units - taken
            if not lot.units:
                lots.remove(lot)
            if lot.holder:
                yield lot.holder, use
        lots.append(_Lot(use.units, use))


def trip_node(ride: Ride) -> str:
    return f"trip {ride.position + 1}"


def tour_arcs(layout: Layout, tasks: Mapping[Node, Task]) -> Iterator[Arc]:
    """A trip to work that has started is no node, and only tells from when its vehicle is free."""
    for tour in layout.tours.values():
        before: Node = START
        place, free = layout.index.instance.transport.origin, 0
        for ride in tour:
            node, empty = trip_node(ride), layout.index.travel(place, ride.source)
            if node in tasks and not ride.past:
                yield Arc(before, node, "vehicle", empty + free * (before == START), empty)
            before, place, free = node if node in tasks else START, ride.target, ride.end


def without_circles(arcs: list[Arc], tasks: Mapping[Node, Task]) -> list[Arc]:
    """At one moment, work may swap units, and a vehicle may make trips of no length in any order. Such an arc holds
    as it is listed, and is left out if it closes a circle."""

    def is_tie(arc: Arc) -> bool:
        source, target = tasks.get(arc.source), tasks.get(arc.target)
        if not (source and target) or arc.lag:
            return False
        return source.start == target.start and (arc.from_setup or source.start == source.end)

    ties: nx.DiGraph[Node] = nx.DiGraph()
    dropped = set()
    for arc in sorted(filter(is_tie, arcs), key=lambda arc: arc.is_shared):
        ties.add_nodes_from(arc[:2])
        if arc.is_shared and nx.has_path(ties, arc.target, arc.source):
            dropped.add(arc)
        else:
            ties.add_edge(arc.source, arc.target)
    return [arc for arc in arcs if arc not in dropped] if dropped else arcs
