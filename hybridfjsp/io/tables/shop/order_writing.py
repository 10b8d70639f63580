"""Jobs as the sheets of orders, routings, operations, pins and progress."""

from collections.abc import Collection, Iterator, Sequence

from hybridfjsp.io.tables.cells.after_text import Feeder, after_text
from hybridfjsp.io.tables.cells.dates import dated, dated_due
from hybridfjsp.io.tables.cells.lists import Names
from hybridfjsp.io.tables.cells.needs_text import needs_text
from hybridfjsp.io.tables.sheets.sheet import Cell, Rows
from hybridfjsp.io.tables.shop import step_order
from hybridfjsp.io.tables.shop.layout import Record, as_number, by_work_centre, from_records, resource_names
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import Actual, Job, Operation, Pin, RoutingStep, Way
from hybridfjsp.models.shop.priorities import is_highest_first
from hybridfjsp.models.shop.routings import WorkCentres

_PINS = "pinned machine?, pinned speed?, pinned start?, operation release?"


class OrderTables:
    """The jobs in `spelt_out` are written as their operations, whatever routing they have."""

    def __init__(self, instance: Instance, spelt_out: Collection[str], centres: WorkCentres) -> None:
        self._shop, self._spelt_out, self._centres = instance, spelt_out, centres
        self._has_quantities = bool(instance.routings) or any(job.quantity is not None for job in instance.jobs)
        self._has_priorities = any(job.priority for job in instance.jobs)
        self._has_own_weights = not self._has_priorities or is_highest_first(instance.jobs) is None
        self._jobs = {job.name: job for job in instance.jobs}
        self._orders, self._resources = Names(self._jobs), resource_names(instance)
        self._job = "order" if instance.routings else "job"

    def _routing(self, job: Job) -> Sequence[RoutingStep]:
        return () if job.name in self._spelt_out else job.routing or self._shop.routings.get(job.part or "", ())

    def orders(self) -> Rows:
        rows = [{self._job: job.name, "family": self._family(job), **self._terms(job)} for job in self._shop.jobs]
        if self._shop.routings:
            weights = "weight" if self._has_own_weights and not self._has_priorities else "priority, weight?"
            return from_records(
                rows, f"order, part, quantity, customer, release, due, {weights}, after, family?", self._shop
            )
        return from_records(
            rows, "job, release, due, family, weight, after, priority?, part?, quantity?, customer?", self._shop
        )

    def _terms(self, job: Job) -> Record:
        return {
            "part": job.part,
            "quantity": job.quantity,
            "customer": job.customer,
            "release": dated(job.release or None, self._shop.clock),
            "due": dated_due(job.due, self._shop.clock),
            "priority": as_number(job.priority),
            "weight": job.weight if self._has_own_weights else None,
            "after": self._after(job),
        }

    def _after(self, job: Job) -> Cell:
        feeders = [
            Feeder(
                link.job,
                self._jobs[link.job].step_name(link.operation) if link.operation else None,
                job.step_name(number) if number > 1 else None,
            )
            for number, step in enumerate(job.operations, 1)
            for link in step.after
        ]
        return as_number(after_text(feeders, self._orders)) if feeders else None

    def _family(self, job: Job) -> str | None:
        """That of the operations for which the routing gives none."""
        worked = (step for step in self._routing(job) if step.ways)
        family = next((own.family for step, own in zip(worked, job.operations, strict=False) if not step.family), None)
        has_changeovers = any(family in (setup.from_family, setup.to_family) for setup in self._shop.setups)
        return None if family == job.part and has_changeovers and not job.routing else family

    def routings(self) -> Rows:
        rows = [
            {"part": part, **row, "description": row["name"], "work centre or machine": row.get("machine")}
            for part, steps in self._shop.routings.items()
            for rows in self._step_rows(steps)
            for row in rows
        ]
        columns = "part, operation, shown as?, description, work centre or machine, speed?, setup, time per piece"
        return from_records(rows, f"{columns}, lot time, wait, power?, family, when closed, needs", self._shop)

    def operations(self) -> Rows:
        by_part = [job for job in self._shop.jobs if self._routing(job) and not job.routing]
        names = {job.name for job in by_part}
        rows = [row for job in self._shop.jobs if job.name not in names for row in self._job_rows(job, {})]
        return from_records(rows, f"{self._operation_columns()}, needs", self._shop)

    def single_table(self) -> Rows:
        """The operations, with what fits beside them of the jobs and machines."""
        idle = {machine.name: machine.idle_power for machine in self._shop.machines}
        rows = [
            {**row, **terms, "release": job.release, "due": job.due, "after orders": terms["after"]}
            | {"idle power": idle.get(str(row.get("machine")))}
            for job, terms in zip(self._shop.jobs, map(self._terms, self._shop.jobs), strict=True)
            for row in self._job_rows(job, dict(self._pins(job)))
        ]
        beside = "release, due, idle power, weight, priority?, part?, quantity?, customer?, after orders?"
        return from_records(rows, f"{self._operation_columns()}, {beside}, {_PINS}", self._shop)

    def _operation_columns(self) -> str:
        time = "lot time" if self._has_quantities else "time"
        basic = f"{self._job}, operation, name, family, machine, speed, {time}, power, when closed"
        return f"{basic}, time per piece?, setup?, wait?, shown as?"

    def _job_rows(self, job: Job, pins: dict[int, Record]) -> Iterator[Record]:
        steps, position = self._steps(job), 0
        for step, rows in zip(steps, self._step_rows(steps, in_full=True), strict=True):
            position += bool(step.ways)
            yield from ({self._job: job.name, **row, **(pins.get(position, {}) if step.ways else {})} for row in rows)

    def _steps(self, job: Job) -> Sequence[RoutingStep]:
        return self._routing(job) or [
            RoutingStep(job.step_name(number), self._ways(step), step.name, step.family, step.when_closed, step.wait)
            for number, step in enumerate(job.operations, 1)
        ]

    def _ways(self, step: Operation) -> list[Way]:
        modes = [(mode.machine, (mode.time, mode.power, mode.speed, step.needs_in(mode))) for mode in step.modes]
        return [
            Way(machine, time, 0, step.setup, power, speed, needs)
            for machine, (time, power, speed, needs) in by_work_centre(modes, self._centres)
        ]

    def _step_rows(self, steps: Sequence[RoutingStep], *, in_full: bool = False) -> Iterator[list[Record]]:
        """Steps whose ids would be read as something else, or in another order, are counted and `shown as` them."""
        ids = [step.id for step in steps]
        are_keys = (step_order.by_number(ids) or ids) == ids and all(
            step_order.step_key(step.id) == step.id and (step.name or step_order.is_only_number(step.id))
            for step in steps
        )
        for number, step in enumerate(steps, 1):
            row: Record = {"operation": as_number(step.id)} if are_keys else {"operation": number, "shown as": step.id}
            row |= {"name": step.name, "family": step.family, "when closed": step.when_closed}
            row["wait"] = (step.wait or None) if step.ways else step.wait
            yield [row | self._way_cells(way, step, in_full) for way in step.ways] or [row]

    def _way_cells(self, way: Way, step: RoutingStep, in_full: bool) -> Record:
        time = None if way.time_per_piece and not way.time else way.time
        return {
            "machine": way.machine,
            "speed": way.speed if in_full or any(other.speed != "1" for other in step.ways) else None,
            "time": time,
            "lot time": time,
            "time per piece": way.time_per_piece or None,
            "setup": way.setup if any(other.setup for other in step.ways) else None,
            "power": way.power if in_full or way.power or self._shop.has_power else None,
            "needs": needs_text(way.needs, self._resources) or self._no_needs(step),
        }

    def _no_needs(self, step: RoutingStep) -> str | None:
        """Beside alternatives that need something, an empty cell would look forgotten."""
        return "-" if any(way.needs for way in step.ways) and "-" not in self._resources.known else None

    def pins(self) -> Rows:
        rows = [
            {"order": job.name, "operation": as_number(job.step_name(number)), **cells}
            for job in self._shop.jobs
            for number, cells in self._pins(job)
        ]
        return from_records(rows, f"order, operation, {_PINS.replace('?', '')}", self._shop)

    def _pins(self, job: Job) -> Iterator[tuple[int, Record]]:
        for number, step in enumerate(job.operations, 1):
            release = 0 if number == 1 and step.release and self._is_from_outside(job) else step.release
            if release or step.pin:
                pin, clock = step.pin or Pin(), self._shop.clock
                moments = {"pinned start": dated(pin.start, clock), "operation release": dated(release or None, clock)}
                yield number, {"pinned machine": pin.machine, "pinned speed": pin.speed, **moments}

    def _is_from_outside(self, job: Job) -> bool:
        """Whether the first operation's release is what the outside steps before it make it."""
        routing = self._routing(job)
        count = next((index for index, step in enumerate(routing) if step.ways), 0)
        if any(fact.operation <= count for fact in job.outside_progress):
            return True
        lead, since = sum(step.wait for step in routing[:count]), [job.release]
        since += [self._shop.now] if self._shop.now is not None and self._shop.progress is not None else []
        return bool(count) and any(abs(job.operations[0].release - lead - time) < 1e-6 for time in since)

    def progress(self) -> Rows:
        """Headings alone would be no record, so a row without times says that nothing has started."""
        jobs, facts = self._jobs, self._shop.progress
        rows = [self._fact(fact, jobs[fact.job].step_name(fact.operation)) for fact in facts or ()]
        for job in self._shop.jobs if facts is not None else ():
            routing = self._routing(job)
            booked = (fact for fact in job.outside_progress if 1 <= fact.operation <= len(routing))
            rows += [self._fact(fact, routing[fact.operation - 1].id) for fact in booked]
        if facts is not None and not rows:
            rows = [self._fact(Actual(self._shop.jobs[0].name, 1), self._shop.jobs[0].step_name(1))]
        columns = "order, operation, machine, actual start, actual end, quantity done, remaining time"
        return from_records(rows, columns, self._shop)

    def _fact(self, fact: Actual, step: str) -> Record:
        return {
            "order": fact.job,
            "operation": as_number(step),
            "machine": fact.machine,
            "actual start": dated(fact.start, self._shop.clock),
            "actual end": dated(fact.end, self._shop.clock),
            "quantity done": fact.quantity_done,
            "remaining time": fact.remaining_time,
        }
