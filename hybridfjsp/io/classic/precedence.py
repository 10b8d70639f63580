"""Birgin's assembly shops (DAFJS, YFJS): operations, arcs and machines; a line an arc; a line an operation."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, takewhile

from hybridfjsp.io.classic.lines import Choice, Line, refuse, whole_count
from hybridfjsp.io.classic.operations import operations_of
from hybridfjsp.models.basics.limits import require_within_limit
from hybridfjsp.models.basics.numbers import counted, show
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import After, Job, Machine

_MOST_NAMED = 8  # operations of a circle


def _arc_lines(body: Sequence[Line]) -> list[Line]:
    return list(takewhile(lambda line: len(line.values) == 2, body))


def is_graph(header: Line, body: Sequence[Line]) -> bool:
    if len(header.values) != 3:
        return False
    operations, arcs, _ = header.values
    return len(body) == arcs + operations and len(_arc_lines(body)) == arcs


def resembles_graph(header: Line, body: Sequence[Line]) -> bool:
    """For a text that is nothing else: its faults are then told in the words of this layout."""
    return len(header.values) == 3 and 2 * sum(len(line.values) == 2 for line in body[:4]) > len(body[:4])


def assembly_shop(header: Line, body: Sequence[Line], name: str) -> Instance:
    size = whole_count(header.values[0], header.number, "the number of operations")
    machine_count = whole_count(header.values[2], header.number, "the number of machines")
    require_within_limit("operations", size, f"line {header.number}")
    require_within_limit("machines", machine_count, f"line {header.number}")
    arcs = _arc_lines(body)
    rest = body[len(arcs) :]
    choices = [_choices(line) for line in rest]
    for what, stated, found in (("arc", header.values[1], len(arcs)), ("operation", size, len(rest))):
        if stated != found:
            lines = f"{show(stated)} is the number of {what}s, but the file lists {counted(found, what)}"
            refuse(header.number, f"{lines}; give each a line, or mend the number")
    require_within_limit("modes", sum(map(len, choices)))
    machines = [f"M{number + 1}" for number in range(machine_count)]
    (steps,) = operations_of([choices], machines)
    before = _predecessors(arcs, size)
    chains = _chains(before, arcs)
    places = {step: After(job, number) for job, chain in chains.items() for number, step in enumerate(chain, 1)}
    places |= {chain[-1]: After(job) for job, chain in chains.items()}
    jobs = []
    for job, chain in chains.items():
        links = [
            [places[other] for other in before[step] if other != previous]
            for previous, step in zip([None, *chain], chain, strict=False)
        ]
        pairs = zip(chain, links, strict=True)
        jobs.append(Job(job, [replace(steps[step], id=str(step), after=after) for step, after in pairs]))
    return Instance([Machine(machine) for machine in machines], jobs, name=name)


def _choices(line: Line) -> list[Choice]:
    count, *numbers = line.values
    if count < 1 or len(numbers) != 2 * count:
        refuse(
            line.number,
            "this is neither an arc (two operations) nor an operation (a count, then so many pairs of machine "
            "and time); mend it, and list all arcs before the operations",
        )
    return [Choice(machine, time, line.number) for machine, time in zip(numbers[::2], numbers[1::2], strict=True)]


def _predecessors(arcs: Sequence[Line], size: int) -> list[list[int]]:
    before: list[set[int]] = [set() for _ in range(size)]
    for line in arcs:
        for value in line.values:
            if value % 1 or not 0 <= value < size:
                refuse(line.number, f"there is no operation {show(value)}; give 0 to {size - 1}")
        before[int(line.values[1])].add(int(line.values[0]))
    return [sorted(steps) for steps in before]


def _chains(before: Sequence[Sequence[int]], arcs: Sequence[Line]) -> dict[str, list[int]]:
    """By name: J1 is a product of one chain, and J2.1, J2.2 are the chains of one that forks or joins."""
    import networkx as nx

    following: dict[int, int] = {}
    for step, earlier in enumerate(before):
        if free := [other for other in earlier if other not in following]:
            following[free[0]] = step
    _refuse_circle(before, arcs)
    graph = nx.from_dict_of_lists(dict(enumerate(before)))
    products = sorted(nx.connected_components(graph), key=min)
    product_of = {step: number for number, steps in enumerate(products, 1) for step in steps}
    firsts = sorted(set(range(len(before))) - set(following.values()), key=lambda step: (product_of[step], step))
    sizes, seen = Counter(product_of[step] for step in firsts), Counter[int]()
    chains = {}
    for first in firsts:
        product, chain = product_of[first], [first]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        seen[product] += 1
        chains[f"J{product}" + f".{seen[product]}" * (sizes[product] > 1)] = chain
    return chains


def _refuse_circle(before: Sequence[Sequence[int]], arcs: Sequence[Line]) -> None:
    try:
        TopologicalSorter(dict(enumerate(before))).prepare()
    except CycleError as error:
        circle = error.args[1]
        closing = set(pairwise(circle))
        line = next(line for line in reversed(arcs) if tuple(line.values) in closing)
        told = circle if len(circle) <= _MOST_NAMED else [*circle[: _MOST_NAMED - 2], "...", circle[-1]]
        refuse(line.number, f"this arc closes the circle of operations {', '.join(map(str, told))}; remove one arc")
