"""A plan that was edited by hand may clash. It is then in force as the floor would run it: the later work waits."""

from dataclasses import replace

from hybridfjsp.models.basics.errors import InputError, quoted, warn
from hybridfjsp.models.basics.numbers import TIME_UNITS, counted, time_units
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.instance import Instance, changed_copy
from hybridfjsp.models.shop.parts import Operation
from hybridfjsp.models.shop.schedule import Label, Schedule
from hybridfjsp.models.shop.senders import senders_of
from hybridfjsp.models.ticks.tick_shop import Scale
from hybridfjsp.replanning.driving import Driver, with_begun_trips
from hybridfjsp.replanning.slots import label_of
from hybridfjsp.replanning.staffing import StaffedStay
from hybridfjsp.solving.holdings import Holdings
from hybridfjsp.solving.settled import Workpiece
from hybridfjsp.validation.rules.checker import grave_violations
from hybridfjsp.validation.rules.layout import Layout, Leg, Run, ShopIndex, lay_out

_MOST_NAMED = 5


def mended(shop: Instance, schedule: Schedule) -> tuple[Instance, Schedule]:
    """With the shop that it then fits: without the jobs that have no row left, and without pins."""
    if not grave_violations(lay_out(ShopIndex(shop), schedule)):
        return shop, schedule
    shop = _listed_part(shop, schedule)
    layout = lay_out(ShopIndex(shop), schedule)
    if layout.violations:
        mend = "give each operation one row, on a machine that can do it"
        raise InputError(f"the plan in force does not fit its shop ({layout.violations[0]}); {mend}")
    if not (faults := grave_violations(layout)):
        return shop, schedule
    driver = Driver(_past(layout, schedule), schedule)
    spans = _Floor(layout, driver).spans()
    rows = [
        row._replace(start=spans[row[:2]][0] / TIME_UNITS, end=spans[row[:2]][1] / TIME_UNITS)
        if row[:2] in spans
        else row
        for row in schedule.operations
    ]
    count = sum(span != layout.runs[label][:2] for label, span in spans.items())
    if count:
        later = f"it counts with later times for {counted(count, 'operation')}"
        warn(f"the plan in force breaks a rule ({faults[0]}); {later}")
    return shop, driver.with_trips(replace(schedule, operations=rows))


def _listed_part(shop: Instance, schedule: Schedule) -> Instance:
    listed = {row.job for row in schedule.operations}
    if not any(job.name in listed for job in shop.jobs):
        raise InputError("the plan in force has no row left; give one that has")
    if gone := [quoted(job.name) for job in shop.jobs if job.name not in listed]:
        names = ", ".join(gone[:_MOST_NAMED]) + " and more" * (len(gone) > _MOST_NAMED)
        warn(f"the plan in force has no rows for {names}; what the shop still has of that is planned as new work")

    def loosened(step: Operation) -> Operation:
        return replace(step, pin=None, after=[link for link in step.after if link.job in listed])

    jobs = [replace(job, operations=list(map(loosened, job.operations))) for job in shop.jobs if job.name in listed]
    progress = shop.progress and [actual for actual in shop.progress if actual.job in listed]
    return changed_copy(shop, jobs=jobs, progress=progress)


def _past(layout: Layout, schedule: Schedule) -> Layout:
    facts = [row for row in schedule.operations if row[:2] in schedule.states]
    past = replace(schedule, operations=facts, trips=(), vehicles=(), now=(layout.now or 0) / TIME_UNITS)
    begun = ((trip, ride.vehicle) for trip, ride in zip(layout.trips, layout.rides, strict=True) if ride.past)
    machines = {label: run.machine for label, run in layout.runs.items()}
    arriving = [each for each in begun if each[0][:2] in past.states or machines.get(each[0][:2]) == each[0].target]
    return lay_out(layout.index, with_begun_trips(layout.index, past, arriving))


class _Floor:
    """Runs open work, each as soon as it can from its listed start on. Facts and maintenance stay where they are."""

    def __init__(self, layout: Layout, driver: Driver) -> None:
        self._layout, self._shop, self._driver = layout, layout.index, driver
        facts = {machine: [run for run, _ in runs if run.state] for machine, runs in layout.runs_on.items()}
        self._family = {m: self._shop.family_after(m, runs[-1] if runs else None) for m, runs in facts.items()}
        self._free = {machine: max([0, *(run.end for run in runs)]) for machine, runs in facts.items()}
        self._leaves = {label: run.leaves for label, run in layout.runs.items()}
        self._arrives: dict[Label, int] = {}
        self._last: dict[str, Run] = {}  # by machine, of open work
        self._tick = Scale.of(self._shop.instance).time_step
        self._holdings = Holdings(self._shop.instance.resources, layout.now or 0)
        for task in layout.services.values():
            self._holdings.hold(task.start, task.end, task.task.needs)
        for run in (run for run in layout.runs.values() if run.state):
            self._holdings.hold(run.start, run.end, run.needs)

    def spans(self) -> dict[Label, tuple[int, int]]:
        spans = {}
        for event in _by_start(self._layout):
            if isinstance(event, Leg):
                self._bring(event)
            else:
                spans[label_of(event)] = self._run(event)
        return spans

    def _bring(self, leg: Leg) -> None:
        label, sender = label_of(leg.run), label_of(leg.feeder) if leg.feeder else None
        piece = Workpiece(label, sender, leg.source, self._leaves[sender] if sender else leg.ready)
        listed = (leg.ride.start, leg.ride.vehicle) if leg.ride else ()
        self._arrives[label] = max(self._arrives.get(label, 0), self._driver.bring(piece, leg.run.machine, *listed))

    def _ready(self, run: Run) -> int:
        released = max(self._shop.releases[run.job] * (run.number == 1), time_units(run.step.release))
        ready = max(run.start, self._arrives[label_of(run)], released, self._layout.now or 0)
        ahead = self._last.get(run.machine)
        if ahead and not (run.time or ahead.time) and (ahead.family, label_of(ahead)) > (run.family, label_of(run)):
            return max(ready, self._free[run.machine] + self._tick)  # at one moment, they would count by family
        return ready

    def _run(self, run: Run) -> tuple[int, int]:
        shop, machine, free = self._shop, run.machine, self._free[run.machine]
        setup = shop.setup(machine, self._family[machine], run.family) + time_units(run.step.setup)
        setters = shop.setters[machine]
        staffed = StaffedStay.of(shop, machine, run.rule, setup, run.time, needs=run.needs, setup_needs=setters)
        start = staffed.first_start(self._holdings, self._ready(run), free)
        for task in self._layout.services_on[machine]:
            if start < FOREVER and not task.fixed and (task.past or task.start < staffed.stay.end(start)):
                start = staffed.first_start(self._holdings, start, max(free, task.end))
        if start >= FOREVER:
            raise InputError(f"the plan in force has {run.label} on {machine}, which is not open for it from then on")
        end = staffed.stay.end(start)
        staffed.hold(self._holdings, start)
        self._free[machine], self._family[machine], self._last[machine] = end, run.family, run
        self._leaves[label_of(run)] = end + time_units(run.step.wait)
        return start, end


def _by_start(layout: Layout) -> list[Run | Leg]:
    """No sooner than what it waits for. Of two with one start, the one that the schedule lists first goes first."""
    places, depth = {label: place for place, label in enumerate(layout.runs)}, layout.index.depths
    turns: dict[Label, tuple[int, int]] = {}
    for label, before in senders_of(layout.index.instance.jobs).items():
        if not (run := layout.runs[label]).state:
            turns[label] = max([(run.start, places[label]), *(turns[each] for each in before if each in turns)])
    events: list[tuple[tuple[int, int], float, Run | Leg]] = [(turns[n], depth[n], layout.runs[n]) for n in turns]
    for leg in layout.legs:
        if (turn := turns.get(label := label_of(leg.run))) is not None:
            sent = turns.get(label_of(leg.feeder), (0, -1)) if leg.feeder else (0, -1)
            events.append((min(turn, max(sent, (leg.ride.start, -1))) if leg.ride else turn, depth[label] - 0.5, leg))
    return [event for _, _, event in sorted(events, key=lambda each: each[:2])]
