"""The disjunctive graph: a row for each job, and every arc pointing to the right."""

from collections import Counter
from collections.abc import Sequence
from itertools import count, cycle, pairwise
from typing import Any

import networkx as nx
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.report import style
from hybridfjsp.report.figures import lettering
from hybridfjsp.report.scene import scene_of
from hybridfjsp.validation.graph.arcs import END, START, Node
from hybridfjsp.validation.graph.critical import Timing
from hybridfjsp.validation.graph.schedule_graph import ScheduleGraph

Places = dict[Node, tuple[float, float]]

MOST_DETAILED = 80  # operations; a larger graph has dots and lines for circles and arrows
_JOB_ARC = "#9aa3af"
_SHARED_ARCS: dict[str, tuple[str, str, Any]] = {
    "resource": ("handing on a resource", "#b4530a", ":"),
    "vehicle": ("a vehicle's tour", "#0f766e", "-."),
}
_MARKERS = {"operation": ("o", 1), "maintenance": ("s", 1), "trip": ("D", 0.65)}  # with their share of the size


def graph_size(instance: Instance) -> tuple[float, float]:
    return 11 if instance.operation_count <= 400 else 16, min(14, max(3, 1.3 + 0.4 * len(instance.jobs)))


def plot_graph(source: Result | Instance, schedule: Schedule | None = None, *, ax: Axes | None = None) -> Axes:
    """Draws a schedule's disjunctive graph with its critical path on `ax`, or on a new figure. Returns the axes.

    `source` is a result, or the shop of `schedule`. A node shows its operation's number in its machine's colour;
    a diamond is a trip, with the number of its vehicle.
    """
    scene = scene_of(source, schedule)
    graph = ScheduleGraph(scene.layout)
    ax = lettering.axes_or_new(ax, graph_size(scene.instance))
    path = [START, *(step.node for step in Timing(graph).critical_path()), END]
    places = _places(graph)
    columns, rows = (int(max(place[axis] for place in places.values())) + 1 for axis in (0, 1))
    jobs = [job.name for job in scene.instance.jobs]
    width, height = (72 * pixels / ax.figure.dpi for pixels in ax.bbox.size)
    detailed = scene.instance.operation_count <= MOST_DETAILED
    size = max(1.5, min(16 if detailed else 8, 0.65 * width / columns, 0.65 * height / rows))
    machines = dict.fromkeys([*graph.sequences, *(task.machine for task in graph.tasks.values() if not task.leads_to)])
    colours = dict(zip(machines, cycle(style.PALETTE)))
    keys = _draw_arcs(ax, graph, path, places, colours, size if detailed else None)
    _draw_nodes(ax, graph, path, places, colours, size)
    if len(colours) <= len(style.PALETTE):
        keys += [(name, Line2D([], [], color=colour, marker="o", ls="")) for name, colour in colours.items()]
    if any(task.leads_to for task in graph.tasks.values()):
        keys.append(("trip", Line2D([], [], color=_JOB_ARC, marker="D", ls="")))
    lettering.label_rows(ax, [*jobs, "downtime", *[""] * rows][: max(rows, len(jobs))], max(2, int(height / 8)))
    margin = max(0.7, 0.03 * columns)
    ax.set(xlim=(-margin, columns - 1 + margin), xticks=[])
    ax.spines[:].set_visible(False)
    lettering.add_legend(ax, keys)
    return ax


def _places(graph: ScheduleGraph) -> Places:
    """Columns follow the arcs. Maintenance goes below the jobs, and a trip into the row of its workpiece."""
    rows = {job.name: row for row, job in enumerate(graph.instance.jobs)}
    ordered = graph.digraph.copy()  # no arc leads to what has started, but it keeps its place in its job
    ordered.add_edges_from(((job, number - 1), (job, number)) for job, number in graph.layout.runs if number > 1)
    generations = ([node for node in nodes if node in graph.tasks] for nodes in nx.topological_generations(ordered))
    places: Places = {}
    owners = {arc.source: arc.target for arc in graph.arcs if arc.kind == "trip"}
    owners |= {arc.target: arc.source for arc in graph.arcs if arc.kind == "feeder" and arc.target in owners}
    for column, nodes in enumerate(filter(None, generations), 1):
        below, taken = count(len(rows)), Counter[int]()
        for node in sorted(nodes, key=lambda node: node in owners):
            owner = owners.get(node, node)
            row = rows[owner[0]] if isinstance(owner, tuple) else next(below)
            places[node] = column, row + taken[row] / (taken[row] + 1.5)  # a job may feed others while it goes on
            taken[row] += 1
    middle = (len(rows) - 1) / 2
    return places | {START: (0, middle), END: (column + 1, middle)}


def _draw_arcs(
    ax: Axes,
    graph: ScheduleGraph,
    path: Sequence[Node],
    places: Places,
    colours: dict[str, str],
    node_size: float | None,
) -> list[lettering.Key]:
    kinds = "release", "job", "feeder", "trip", "finish"
    along_jobs = [(arc.source, arc.target) for arc in graph.arcs if arc.kind in kinds]
    _connect(ax, places, along_jobs, node_size, color=_JOB_ARC, linewidth=0.7 if node_size else 0.3)
    for machine, sequence in graph.sequences.items():
        in_turn = list(pairwise(task.node for task, _ in sequence))
        _connect(ax, places, in_turn, node_size, color=colours[machine], linewidth=1.1 if node_size else 0.4, ls="--")
    shared: list[lettering.Key] = []
    for kind, (name, colour, dashes) in _SHARED_ARCS.items():
        if arcs := [(arc.source, arc.target) for arc in graph.arcs if arc.kind == kind and arc.source != START]:
            _connect(ax, places, arcs, node_size, color=colour, linewidth=1.1 if node_size else 0.4, ls=dashes)
            shared.append((name, Line2D([], [], color=colour, linewidth=1.1, linestyle=dashes)))
    _connect(ax, places, list(pairwise(path)), node_size, color=style.INK, linewidth=2 if node_size else 1.3, zorder=2)
    return [
        (
            "way of a workpiece" if graph.index.feeders else "order in a job",
            Line2D([], [], color=_JOB_ARC, linewidth=0.9),
        ),
        ("order on a machine", Line2D([], [], color=style.MUTED, linewidth=1.1, linestyle="--")),
        *shared,
        ("critical path", Line2D([], [], color=style.INK, linewidth=2)),
    ]


def _connect(ax: Axes, places: Places, arcs: Sequence[tuple[Node, Node]], node_size: float | None, **look: Any) -> None:
    ends = [(places[source], places[target]) for source, target in arcs]
    look = {"zorder": 1} | look
    if node_size is None:
        ax.add_collection(LineCollection(ends, **look), autolim=False)
        return
    gap = node_size / 2 + 1
    look |= {"arrowstyle": "-|>", "mutation_scale": 8, "shrinkA": gap, "shrinkB": gap}
    for start, end in ends:
        # A straight line across the grid would run through the middle of nodes that it has nothing to do with.
        bend = 0.12 if end[0] - start[0] > 1 and abs(end[1] - start[1]) > 1 else 0
        ax.add_patch(FancyArrowPatch(start, end, connectionstyle=f"arc3,rad={bend}", **look))


def _draw_nodes(
    ax: Axes, graph: ScheduleGraph, path: Sequence[Node], places: Places, colours: dict[str, str], size: float
) -> None:
    tasks = list(graph.tasks.values())
    fill = {task.node: _JOB_ARC if task.leads_to else colours[task.machine] for task in tasks}
    for kind, (marker, share) in _MARKERS.items():
        if alike := [task for task in tasks if task.kind == kind]:
            across, up = zip(*(places[task.node] for task in alike), strict=True)
            fills, area = [fill[task.node] for task in alike], (share * size) ** 2
            rings = [size / 8 if task.node in path else 0 for task in alike]
            ax.scatter(across, up, area, fills, marker=marker, linewidths=rings, edgecolors=style.INK, zorder=3)
    centred: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": 7, "zorder": 4}
    for task in tasks if size >= 10 else ():
        number = (task.machine if task.leads_to else task.label).split()[-1 if task.is_operation else 1]
        ax.text(*places[task.node], number, color=style.ink_on(fill[task.node]), **centred)
    for node in (START, END):
        ax.text(*places[node], node, bbox={"boxstyle": "round", "facecolor": "white", "linewidth": 0.8}, **centred)
