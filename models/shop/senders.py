"""Which operations send a workpiece to which, along jobs and by `after`."""

from collections.abc import Iterable, Mapping, Sequence
from graphlib import TopologicalSorter

from hybridfjsp.models.shop.links import feeders
from hybridfjsp.models.shop.parts import Job
from hybridfjsp.models.shop.schedule import Label

Senders = Mapping[Label, Sequence[Label]]


def senders_of(jobs: Sequence[Job]) -> Senders:
    """For each operation, the step before it and then its `after`. It is listed later than all of those."""
    fed = feeders(jobs)
    senders = {
        (job.name, number): [(job.name, number - 1)] * (number > 1) + fed.get((job.name, number), [])
        for job in jobs
        for number in range(1, len(job.operations) + 1)
    }
    return {label: senders[label] for label in TopologicalSorter(senders).static_order()} if fed else senders


def depths(senders: Senders) -> dict[Label, int]:
    """The length of the longest chain that ends with each operation."""
    depth: dict[Label, int] = {}
    for label, before in senders.items():
        depth[label] = 1 + max(map(depth.__getitem__, before), default=0)
    return depth


def all_before(senders: Senders, labels: Iterable[Label]) -> set[Label]:
    """All that must be done before any of these can start."""
    found, waiting = set[Label](), list(labels)
    while waiting:
        new = set(senders[waiting.pop()]) - found
        found |= new
        waiting += new
    return found
