"""Checks what ties work to other work: assembly, resources and vehicles."""

from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from numbers import Real

from hybridfjsp.models.basics.errors import InputError, KeyPath, quoted
from hybridfjsp.models.calendar.shifts import check_shifts, is_never_open
from hybridfjsp.models.shop.parts import After, Job, Needs, Resource
from hybridfjsp.models.shop.routing_checks import RoutingInspector
from hybridfjsp.models.shop.schedule import Label

_MOST_NAMED = 8  # operations of a circle


def feeders(jobs: Sequence[Job]) -> dict[Label, list[Label]]:
    """For each operation that has any, those that its `after` names."""
    lengths = {job.name: len(job.operations) for job in jobs}
    return {
        (job.name, number): [(link.job, link.operation or lengths[link.job]) for link in step.after]
        for job in jobs
        for number, step in enumerate(job.operations, 1)
        if step.after
    }


class LinkInspector(RoutingInspector):
    """The resources come before all that needs them."""

    def __init__(self, root: object) -> None:
        super().__init__(root)
        self._capacities: dict[str, int] = {}

    def resources(self, resources: Sequence[Resource]) -> tuple[Resource, ...]:
        return self._each(resources, Resource, ("resources",), self._resource)

    def _resource(self, resource: Resource, path: KeyPath) -> Resource:
        name, capacity = self._name(resource.name, (*path, "name")), self._count(resource.capacity, (*path, "capacity"))
        if name in self._capacities:
            self.fault((*path, "name"), "two resources share this name; rename one")
        self._capacities[name] = capacity
        return Resource(name, capacity, self._shifts(resource.shifts, path))

    def _shifts(self, shifts: str | None, path: KeyPath) -> str | None:
        if shifts is not None and not (isinstance(shifts, str) and is_never_open(shifts)):
            self._needs_start((*path, "shifts"), "shifts need")
            try:
                check_shifts(str(shifts))
            except InputError as error:
                self.fault((*path, "shifts"), str(error))
        return shifts

    def _needs(self, needs: Needs, path: KeyPath) -> Needs:
        checked = self._units(needs, path)
        for name, units in checked.items():
            if name not in self._capacities:
                mend = self._mend(name, self._capacities) if self._capacities else "add it to the shop's resources"
                self.fault(path, f"there is no resource {quoted(name)}; {mend}")
            elif units > (capacity := self._capacities[name]):
                has = f"{units} of {quoted(name)} are needed, but the shop has {capacity}"
                self.fault(path, f"{has}; lower the need, or raise the capacity")
        return checked

    def _after(self, link: After, path: KeyPath) -> After:
        position: object = link.operation
        if position is not None and (isinstance(position, bool) or not isinstance(position, Real) or position % 1):
            self.fault((*path, "operation"), f"{quoted(position)} cannot be used; give its position in the job, from 1")
            position = None
        return After(self._name(link.job, (*path, "job")), None if position is None else round(float(position)))

    def _check_assembly(self, jobs: Sequence[Job]) -> None:
        lengths = {job.name: len(job.operations) for job in jobs}
        for index, job in enumerate(jobs):
            for number, step in enumerate(job.operations):
                for path, message in self._wrong_links(step.after, (job.name, number), lengths):
                    self.fault(("jobs", index, "operations", number, "after", *path), message)
        if not self._problems and (fed := feeders(jobs)):
            self._refuse_circle(jobs, fed)

    def _wrong_links(
        self, links: Sequence[After], before: Label, lengths: Mapping[str, int]
    ) -> Iterator[tuple[KeyPath, str]]:
        seen = {before}
        for place, link in enumerate(links):
            if link.job not in lengths:
                yield (place,), f"there is no job {quoted(link.job)}; {self._mend(link.job, lengths)}"
            elif link.operation is not None and link.operation not in range(1, lengths[link.job] + 1):
                yield (place,), f"{quoted(link.job)} has no such operation; give 1 to {lengths[link.job]}"
            elif (label := (link.job, link.operation or lengths[link.job])) in seen:
                yield (place,), f"operation {label[1]} of {quoted(link.job)} comes before it already; remove this entry"
            else:
                seen.add(label)

    def _refuse_circle(self, jobs: Sequence[Job], fed: Mapping[Label, Sequence[Label]]) -> None:
        sorter, places = TopologicalSorter(fed), {job.name: index for index, job in enumerate(jobs)}
        for name in dict.fromkeys(name for name, _ in fed):
            for number in range(1, len(jobs[places[name]].operations)):
                sorter.add((name, number + 1), (name, number))
        try:
            sorter.prepare()
        except CycleError as error:
            circle: list[Label] = error.args[1][::-1]
            names = [f"{job} operation {jobs[places[job]].step_name(number)}" for job, number in circle]
            told = names if len(names) <= _MOST_NAMED else [*names[: _MOST_NAMED - 2], "more", names[-1]]
            job, number = next(one for one, other in pairwise(circle) if other in fed.get(one, ()))
            path = "jobs", places[job], "operations", number - 1, "after"
            waits = ", which waits for ".join(told[1:])
            self.fault(path, f"this closes a circle: {told[0]} waits for {waits}; remove one of these links")
