"""The nodes and arcs of a disjunctive graph, in small units."""

from typing import Literal, NamedTuple

Node = str | tuple[str, int]  # "start", "end", "maintenance 2", "trip 5", or (job, operation)
Kind = Literal["operation", "maintenance", "trip"]

START, END = "start", "end"


class Task(NamedTuple):
    """`duration` is the shop's; `end` is what was listed. The `machine` of a trip is its vehicle.

    What `is_past` has started: it waits for nothing, and such an operation lasts as long as it is listed.
    """

    node: Node
    label: str
    machine: str
    start: int
    end: int
    duration: int
    energy: int
    latest_start: int | None = None  # the end of a window, or a pinned start
    is_past: bool = False
    leads_to: str | None = None  # the operation that a trip is for

    @property
    def is_operation(self) -> bool:
        return isinstance(self.node, tuple)

    @property
    def kind(self) -> Kind:
        return "operation" if self.is_operation else "trip" if self.leads_to else "maintenance"


class Arc(NamedTuple):
    """`target` starts no sooner than `lag` after `source` ends. `trip` is the part of the lag that is travel.

    The lag along a job or from a feeder is a wait and a trip. A vehicle's is its empty drive. That of a machine or of
    a `pool` is a setup, which passes only in open time. An arc `from_setup` counts from its source's start, when the
    setup hands on its units.
    """

    source: Node
    target: Node
    kind: str
    lag: int = 0
    trip: int = 0
    pool: str | None = None
    from_setup: bool = False

    @property
    def sets_up(self) -> bool:
        return self.kind == "machine" or (self.kind == "resource" and self.lag > 0)

    @property
    def is_shared(self) -> bool:
        """Of a pool or the fleet. These get the blame only for what no other arc explains."""
        return self.kind in ("resource", "vehicle")
