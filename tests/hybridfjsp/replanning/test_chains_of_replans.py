"""Random edits and re-plans, one after another, each from the saved result of the last."""

import random
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta

import pytest

import hybridfjsp as hf
from hybridfjsp.models.shop.senders import senders_of
from tests.brute_force import all_points, pareto_front, tiny_shop
from tests.random_shops import WHOLE_DAYS, random_shop

pytestmark = pytest.mark.filterwarnings("ignore::hybridfjsp.InputWarning")

QUICK = {"iterations": 2, "front_size": 2, "workers": 1, "parameters": {"cp_sat": False}}


def links(seed):
    """From seed 100 on, each mix of assembly, resources and vehicles in turn."""
    mix = 7 - seed % 7 if seed >= 100 else 0
    return {"assembly": mix & 1, "resources": mix & 2, "vehicles": mix & 4}


def tours(schedule):
    return sorted(zip(schedule.trips, schedule.vehicles, strict=False))


def by_id(shop, schedule, offset=0):
    """Each operation's machine, start, end and state, on the clock of the first week."""
    jobs = {job.name: job for job in shop.jobs}
    return {
        (job, jobs[job].step_name(number)): (
            machine,
            round(start + offset, 4),
            round(end + offset, 4),
            schedule.states.get((job, number)),
        )
        for job, number, machine, _, start, end in schedule.operations
    }


class Planner:
    """Edits a shop as the days go by. `plan` is the one in force, and `offset` how far the start has moved on."""

    def __init__(self, shop, chance):
        self.shop, self.chance, self.now, self.offset, self.plan = shop, chance, 0, 0, {}

    def edit(self):
        edits = [self.retime, self.retime, self.break_down, self.rush, self.cancel, self.tidy, self.lose_a_mode]
        edits += [self.new_capacity] * bool(self.shop.resources) + [self.new_fleet] * bool(self.shop.transport.vehicles)
        edits += [self.new_shifts, self.roll_on, self.roll_on] * bool(self.shop.start)
        for edit in self.chance.sample(edits, self.chance.randint(0, 3)):
            with suppress(hf.InputError):  # such as an operation that then fits in no shift
                edit()

    def change_a_step(self, change):
        job = self.chance.choice(self.shop.jobs)
        chosen = self.chance.choice(job.operations)
        steps = [change(step) if step is chosen else step for step in job.operations]
        self.shop = replace(self.shop, jobs=[replace(j, operations=steps) if j is job else j for j in self.shop.jobs])

    def retime(self):
        more = self.chance.choice([-0.5, 0.5, 2])
        self.change_a_step(lambda s: replace(s, modes=[replace(m, time=max(0, m.time + more)) for m in s.modes]))

    def lose_a_mode(self):
        self.change_a_step(lambda step: replace(step, modes=step.modes[-1:], pin=None))

    def break_down(self):
        start = max(0, self.now + self.chance.choice([-1, 0, 0, 1]))
        downtime = hf.Maintenance(self.chance.choice(self.shop.machines).name, start, start, self.chance.randint(1, 4))
        self.shop = replace(self.shop, maintenance=[downtime, *self.shop.maintenance])

    def new_capacity(self):
        pools = [replace(pool, capacity=pool.capacity + self.chance.choice([-1, 1])) for pool in self.shop.resources]
        self.shop = replace(self.shop, resources=pools)

    def new_fleet(self):
        self.shop = replace(self.shop, transport=replace(self.shop.transport, vehicles=self.chance.randint(1, 3)))

    def keep_only(self, is_kept):
        """Links to what is gone go too."""
        steps = {job.name: [step for step in job.operations if is_kept(job, step)] for job in self.shop.jobs}
        old = {job.name: job.operations for job in self.shop.jobs}

        def links(step):
            for link in step.after:
                if (sender := old[link.job][(link.operation or 0) - 1]) in steps[link.job]:
                    yield replace(link, operation=steps[link.job].index(sender) + 1)

        jobs = [
            replace(j, operations=[replace(s, after=list(links(s))) for s in steps[j.name]]) for j in self.shop.jobs
        ]
        self.shop = replace(self.shop, jobs=[job for job in jobs if job.operations])

    def rush(self):
        order = replace(self.chance.choice(self.shop.jobs), name=f"Rush {self.chance.random()}", due=self.now + 2)
        self.shop = replace(self.shop, jobs=[order, *self.shop.jobs])

    def cancel(self):
        self.keep_only(lambda job, _: job is not self.shop.jobs[-1])

    def tidy(self):
        """As an export of open work does."""
        self.keep_only(lambda job, step: self.plan.get((job.name, step.id), [None])[-1] != "done")

    def new_shifts(self):
        machines = [replace(machine, shifts=self.chance.choice(WHOLE_DAYS)) for machine in self.shop.machines]
        self.shop = replace(self.shop, machines=machines)

    def roll_on(self):
        days, shop = int(self.now), self.shop

        def rolled(job):
            steps = [replace(step, release=max(0, step.release - days)) for step in job.operations]
            due = None if job.due is None else job.due - days
            return replace(job, operations=steps, release=max(0, job.release - days), due=due)

        tasks = [
            replace(task, earliest_start=max(0, task.earliest_start - days), latest_start=task.latest_start - days)
            for task in shop.maintenance
            if task.latest_start >= days
        ]
        self.shop = replace(
            shop,
            start=shop.start + timedelta(days=days),
            jobs=list(map(rolled, shop.jobs)),
            maintenance=tasks,
            calendar=[replace(each, start=each.start - days, end=each.end - days) for each in shop.calendar],
        )
        self.now, self.offset = self.now - days, self.offset + days

    def progress(self):
        """Roughly as planned: some steps are late or quick, some are not reported, and some run elsewhere."""
        jobs, done = {job.name: job for job in self.shop.jobs}, set()
        for (job, number), senders in senders_of(self.shop.jobs).items():
            machine, start, end, state = self.plan.get((job, jobs[job].step_name(number)), (None, 1e9, 1e9, None))
            start, end = start - self.offset, end - self.offset
            if state is None:
                if start >= self.now or not done.issuperset(senders) or self.chance.random() < 0.15:
                    continue
                machine = self.chance.choice([machine] * 5 + [self.shop.machines[0].name])
            if state != "done":
                end = max(start, end + self.chance.choice([0, 0, -0.5, 1]))
            if end > self.now:
                yield hf.Actual(job, number, machine, start, remaining_time=self.chance.choice([None, 0.5]))
            else:
                done.add((job, number))
                yield hf.Actual(job, number, machine, start, end)


def assert_the_past_stays(before, after, now):
    for step, (machine, start, end, state) in after.items():
        was = before.get(step, (None, None, None, None))
        if was[3] == "done":
            assert after[step] == was
        elif was[3] == "running":
            assert (machine, start, bool(state)) == (*was[:2], True)
        elif state:
            assert start >= was[1]
        assert {"done": end <= now, "running": start <= now <= end, None: start >= now}[state]


@pytest.mark.parametrize("seed", [*range(16), *range(100, 114)])
def test_no_operation_is_lost_or_done_twice_and_the_past_never_changes(seed, tmp_path):
    chance, with_progress = random.Random(seed), seed % 3 == 0
    kind = {"jobs": 5, "tasks": 2, "calendar": True, "orders": True, **links(seed)}
    shops = (random_shop(seed + n * 10_000, **kind) for n in range(1000))
    planner = Planner(next(shop for shop in shops if shop.start or seed % 4 == 0), chance)
    result = hf.solve(planner.shop, objectives="makespan,energy", **QUICK)
    for _ in range(4):
        if not result.front:
            assert any(word in result.reason for word in ("maintenance", "operation", "resources"))
            return
        planner.plan = by_id(planner.shop, result.recommended, planner.offset)
        planner.now = round(planner.now + chance.random() * 0.4 * result.recommended.makespan, 1)
        planner.edit()
        shop = replace(planner.shop, progress=list(planner.progress())) if with_progress else planner.shop
        result = hf.replan(shop, result, planner.now, freeze=chance.choice([None, None, 1, 5]), **QUICK)
        hf.write(result, tmp_path / "plan.json")
        result = hf.read_result(tmp_path / "plan.json")
        for schedule in result.front:
            after = by_id(shop, schedule, planner.offset)
            assert len(schedule.operations) == len(after) == shop.operation_count
            assert_the_past_stays(planner.plan, after, round(planner.now + planner.offset, 4))
            assert not with_progress or all(trip.start >= planner.now for trip, _ in tours(schedule))
            assert not with_progress or set(schedule.states) == {(a.job, a.operation) for a in shop.progress}
        if result.front:
            verdict = hf.validate(shop, result.recommended)
            assert (verdict.violations, verdict.agree) == ((), True)
            assert min(result.recommended.energy_components) >= 0
            assert hf.write(result, tmp_path / "plan.html")


@pytest.mark.parametrize("seed", [*range(10), 40, *range(100, 107)])
def test_with_nothing_changed_the_plan_has_happened_and_a_freeze_keeps_the_rest(seed):
    shop = random_shop(seed, jobs=5, tasks=3, calendar=seed % 2, orders=seed % 3, **links(seed))
    old = hf.solve(shop, objectives="makespan,energy", **QUICK)
    for share in (0.3, 0.7) if old.front else ():
        now, was = round(old.recommended.makespan * share, 1), old.recommended
        new = hf.replan(shop, old, now, **QUICK).recommended
        assert [row for row in new.operations if row[:2] in new.states] == [r for r in was.operations if r.start < now]
        assert (new.makespan <= was.makespan, new.energy <= was.energy) == (True, True)
        assert [each for each in tours(new) if each[0].start < now] == [e for e in tours(was) if e[0].start < now]
        if (new.makespan, new.energy) == (was.makespan, was.energy):
            assert (new.operations, tours(new)) == (was.operations, tours(was))
        frozen = hf.replan(shop, old, now, freeze=10_000, **QUICK).recommended
        assert (frozen.operations, tours(frozen)) == (was.operations, tours(was))


@pytest.mark.parametrize("seed", [*range(12), 102, 103, 104, 109, 110, 111])
def test_an_exact_plan_from_progress_is_the_front_of_brute_force_over_the_same_past(seed):
    """Brute force lets a setup begin before now, so there are none. It knows no past of vehicles."""
    shop = tiny_shop(seed, effort=8_000, tasks=0, setups=False, calendar=seed % 2, orders=True, **links(seed))
    jobs = [replace(job, operations=[replace(step, setup=0) for step in job.operations]) for job in shop.jobs]
    shop = replace(shop, jobs=jobs)
    objectives = ("tardiness" if shop.has_due_dates and seed % 3 else "makespan", "energy")
    old = hf.solve(shop, method="nsga2", objectives="energy", iterations=1)
    moments = sorted({time for row in old.recommended.operations for time in (row.start, row.end)})
    now = moments[len(moments) // 2]
    progress = [
        hf.Actual(row.job, row.operation, row.machine, row.start, row.end if row.end <= now else None)
        for row in old.recommended.operations
        if row.start < now
    ]
    truth = pareto_front(all_points(shop, old.recommended, now), objectives)
    for edited in (shop, replace(shop, progress=progress)):
        new = hf.replan(edited, old, now, method="exact", objectives=objectives, free=True)
        found = [tuple(getattr(each, name) for name in objectives) for each in new.front]
        assert (new.status, found) == ("optimal", truth)
