"""The past of a shop that keeps progress: what it reports is fact."""

from collections.abc import Iterable, Mapping

from hybridfjsp.models.basics.errors import InputError, quoted, suggestion
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.instance import Instance, availability
from hybridfjsp.models.shop.progress import Record, nearest_mode, records, remaining_time, running_end
from hybridfjsp.models.shop.schedule import Label, Schedule, ScheduledOperation
from hybridfjsp.models.shop.senders import senders_of
from hybridfjsp.models.shop.wording import moment
from hybridfjsp.solving.earlier_plan import EarlierPlan
from hybridfjsp.solving.facts import Fact, past_of, warn_of_some


def reported_past(shop: Instance, now: int, plan: EarlierPlan | None = None) -> Schedule:
    """The plan in force only fills in what the progress leaves out, and tells of maintenance."""
    recorded, planned = records(shop), {}
    if plan:
        planned = {plan.labels[row[:2]]: row for row in plan.schedule.operations if row[:2] in plan.labels}
    facts: dict[Label, Fact] = {}
    senders, over_by = senders_of(shop.jobs), dict.fromkeys(recorded, now)
    for label, record in reversed(recorded.items()):
        _require_past(shop, record, now)
        facts[label] = _fact(shop, record, planned.get(label), over_by[label], now)
        for sender in senders[label]:
            over_by[sender] = min(over_by[sender], facts[label].start)
    _warn_of_doubts(shop, recorded, facts, now)
    return past_of(shop, now, list(facts.values()), _begun_tasks(shop, now, plan, facts.values()) if plan else {})


def _require_past(shop: Instance, record: Record, now: int) -> None:
    for verb, time in (("started", record.actual.start), ("ended", record.actual.end)):
        if time is not None and time_units(time) > now:
            raise InputError(
                f"progress: {record.label} {verb} at {moment(shop, time)}, but now is only "
                f'{moment(shop, now / TIME_UNITS)}; correct that time, or give a later "now"'
            )


def _fact(shop: Instance, record: Record, planned: ScheduledOperation | None, over_by: int, now: int) -> Fact:
    """A time that nobody gave is as planned where that is possible, and otherwise as late as it can be."""
    actual, label = record.actual, (record.job.name, record.actual.operation)
    machine = actual.machine or (planned.machine if planned else _only_machine(record))
    mode = nearest_mode(record.step, machine, planned.speed if planned else None)
    start, end = (None if time is None else time_units(time) for time in (actual.start, actual.end))
    if record.state == "running":
        remaining = remaining_time(shop, record, machine, mode.speed, now)
        if (end := running_end(shop, record.step, machine, mode.speed, now, remaining)) >= FOREVER:
            people = "".join(f" together with {quoted(name)}" for name in record.step.needs_in(mode))
            raise InputError(
                f"progress: {record.label} is running on {quoted(machine)}, which is never again open{people} "
                "for long enough; give it shifts or overtime, or clear the actual start to have it planned anew"
            )
    elif end is None:
        end = min(over_by, time_units(planned.end)) if planned and start is None else over_by
    if start is None:
        as_planned = planned and time_units(planned.end) == end
        start = time_units(planned.start) if planned and as_planned else end - time_units(mode.time)
    return Fact(label, machine, mode.speed, start, max(start, end), record.state)


def _only_machine(record: Record) -> str:
    pin = record.step.pin
    machines = list(dict.fromkeys(mode.machine for mode in record.step.modes if pin is None or pin.allows(mode)))
    if record.state == "running" and len(machines) > 1:
        choices = " or ".join(map(quoted, machines[:8]))
        raise InputError(f"progress: {record.label} is running, but on which machine? Give {choices}")
    return machines[0]


def _warn_of_doubts(shop: Instance, recorded: Mapping[Label, Record], facts: Mapping[Label, Fact], now: int) -> None:
    machines = availability(shop)
    strangers = dict.fromkeys(r.actual.machine for r in recorded.values() if r.actual.machine not in (None, *machines))
    warn_of_some(
        f"progress: the shop has no machine {quoted(name)}, so work there keeps none busy; {suggestion(name, machines)}"
        for name in strangers
    )
    running = [record for record in recorded.values() if record.state == "running"]
    untold = [record for record in running if record.actual.remaining_time is None]
    warn_of_some(
        f"progress: {record.label} has a quantity done, but its job has no quantity; give that, or a remaining time"
        for record in untold
        if record.actual.quantity_done is not None and not record.job.quantity
    )
    warn_of_some(
        f"progress: {record.label} should be over by now, so it is taken to end now; give its remaining time or its end"
        for record in untold
        if facts[record.actual.job, record.actual.operation].end == now
    )
    jobs = {job.name: job for job in shop.jobs}
    warn_of_some(
        f"progress: {actual.job} operation {jobs[actual.job].step_name(actual.operation)} has a quantity done but no "
        "actual start, so all of it is planned; give its start"
        for actual in shop.progress or ()
        if actual.quantity_done and (actual.job, actual.operation) not in recorded
    )


def _begun_tasks(shop: Instance, now: int, plan: EarlierPlan, facts: Iterable[Fact]) -> dict[int, int]:
    """As planned, unless the machine is known to have worked then."""
    worked: dict[str, list[Fact]] = {}
    for fact in facts:
        worked.setdefault(fact.machine, []).append(fact)
    known_until = min(now, time_units(plan.schedule.now or 0))

    def has_begun(number: int, start: int) -> bool:
        task = shop.maintenance[number - 1]
        end = start + time_units(task.duration)
        is_free = not any(fact.start < end and start < fact.end for fact in worked.get(task.machine, ()))
        return start < known_until or (start < now and is_free)

    return {number: start for number, start in plan.planned_tasks.items() if has_begun(number, start)}
