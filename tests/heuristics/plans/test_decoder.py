import random
from collections import defaultdict
from fractions import Fraction

import numpy as np
import pytest

import hybridfjsp as hf
from hybridfjsp.heuristics.plans.decoder import GENE, OS, decode, decode_plan, new_timetable
from tests.heuristics.chromosomes import modes_of, prepared, random_chromosome
from tests.random_shops import POLICIES, random_shop


def exact(number):
    return Fraction(str(number))


def setup_time(instance, machine, before, after):
    times = {row.machine: row.time for row in instance.setups if (row.from_family, row.to_family) == (before, after)}
    return exact(times.get(machine, times.get(None, 0)))


def clear_from(instance, machine, begin, length):
    """The first such span on the machine that no fixed downtime disturbs."""
    fixed = [
        task for task in instance.maintenance if (task.machine, task.earliest_start) == (machine, task.latest_start)
    ]
    down = [(exact(task.latest_start), exact(task.latest_start) + exact(task.duration)) for task in fixed]
    tries = sorted({begin, *(end for _, end in down if end > begin)})
    return next(time for time in tries if all(time + length <= a or b <= time for a, b in down))


def first_open(instance, task, time):
    """A moment between two downtimes, or before one at time 0, is in no open period."""
    instant = Fraction(1, 100)
    open_before = time > 0 and clear_from(instance, task.machine, time - instant, instant) == time - instant
    return time if open_before else clear_from(instance, task.machine, time, instant)


def task_span(instance, task, free):
    start = clear_from(instance, task.machine, max(free, exact(task.earliest_start)), exact(task.duration))
    if not task.duration and first_open(instance, task, exact(task.earliest_start)) <= exact(task.latest_start):
        start = first_open(instance, task, start)
    return start, start + exact(task.duration)


def can_wait(instance, tasks, free):
    """Whether the tasks, in this order, all start in time on a machine that is busy until `free`."""
    for task in tasks:
        start, free = task_span(instance, task, free)
        if start > exact(task.latest_start):
            return False
    return True


def slow_decode(shop, order, sequence, modes):
    """The starts of operations and tasks, from the shop's own numbers, trying out every wait in full."""
    instance, starts = shop.instance, {}
    task_starts = {number: task.earliest_start for number, task in enumerate(instance.maintenance)}
    waiting = {machine.name: list(tasks) for machine, tasks in zip(instance.machines, order, strict=True)}
    free, last = defaultdict(Fraction), defaultdict(lambda: (None, None))
    whereabouts = [(0, exact(job.release), instance.transport.origin) for job in instance.jobs]

    def next_task_span(machine):
        return task_span(instance, instance.maintenance[waiting[machine][0]], free[machine])

    def serve(machine):
        task_starts[waiting[machine].pop(0)], free[machine] = next_task_span(machine)

    for number in sequence:
        job, (step, ready, place) = instance.jobs[number], whereabouts[number]
        operation = shop.routes[number][step]
        mode, family = shop.modes[modes[operation]], job.family_of(job.operations[step])
        machine, (family_before, time_before) = mode.machine, last[mode.machine]
        arrival = ready + exact(instance.transport.time(place, machine))
        setup = setup_time(instance, machine, family_before, family)
        if shop.has_setups and setup == mode.time == time_before == 0 and family < family_before:
            setup = exact(shop.scale.time(1))
        while True:
            begin = clear_from(instance, machine, max(arrival - setup, free[machine]), setup + exact(mode.time))
            end = begin + setup + exact(mode.time)
            tasks = [instance.maintenance[task] for task in waiting[machine]]
            if not tasks or (next_task_span(machine)[1] > begin and can_wait(instance, tasks, end)):
                break
            serve(machine)
        starts[operation] = begin + setup
        free[machine], last[machine] = starts[operation] + exact(mode.time), (family, mode.time)
        whereabouts[number] = step + 1, free[machine], machine
    for machine, tasks in waiting.items():
        while tasks:
            serve(machine)
    return [[float(times[key]) for key in sorted(times)] for times in (starts, task_starts)]


@pytest.mark.parametrize("policy", POLICIES)
def test_the_decoder_agrees_with_a_slow_one_and_with_the_checker(policy):
    for seed in range(150):
        instance = random_shop(seed, jobs=4, operations=4, tasks=6, policy=policy, longest=2 + seed % 5)
        shop, order, packed = prepared(instance)
        chance, used_timetable = random.Random(seed), new_timetable(packed)
        for _ in range(2):
            wolf = random_chromosome(shop, packed, chance)
            plan = decode_plan(packed, wolf)
            schedule = plan.to_schedule(shop)
            starts = [[row.start for row in rows] for rows in (schedule.operations, schedule.maintenance)]
            assert starts == slow_decode(shop, order, wolf[OS], modes_of(packed, wolf)), seed
            found = hf.validate(instance, schedule)
            assert (found.violations, found.makespan, found.energy) == ((), schedule.makespan, schedule.energy), seed
            assert decode(packed, wolf, used_timetable) == plan.values, seed


def starts_on_one_machine(*tasks):
    """Without maintenance, the machine works from 0 to 4 and from 10 to 14."""
    work = [hf.Operation([hf.Mode("M", 4)])]
    jobs = [hf.Job("A", work), hf.Job("B", work, release=10)]
    maintenance = [hf.Maintenance("M", *task) for task in tasks]
    shop, _, packed = prepared(hf.Instance([hf.Machine("M")], jobs, maintenance=maintenance))
    schedule = decode_plan(packed, np.array([[0, 1], [0, 1], [0, 0]], GENE)).to_schedule(shop)
    return [row.start for row in schedule.operations], [row.start for row in schedule.maintenance]


@pytest.mark.parametrize(
    ("task", "operations", "start"),
    [
        pytest.param((5, 30, 5), [0, 10], 5, id="into a gap that holds it"),
        pytest.param((5, 13, 7), [0, 12], 5, id="before an operation that would make it late"),
        pytest.param((5, 14, 7), [0, 10], 14, id="right after the last operation"),
        pytest.param((20, 25, 3), [0, 10], 20, id="when its window opens after all work"),
        pytest.param((2, 2, 1), [3, 10], 2, id="fixed downtime"),
    ],
)
def test_where_maintenance_goes(task, operations, start):
    assert starts_on_one_machine(task) == (operations, [start])


def test_a_task_that_could_wait_does_not_push_the_next_out_of_its_window():
    assert starts_on_one_machine((0, 4, 5), (5, 6, 1)) == ([6, 10], [0, 5])
