"""The public shops that no repository holds in a format of ours, made from their originals."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import hybridfjsp as hf


class Conversion(NamedTuple):
    original_name: Callable[[str], str]
    shop: Callable[[Path, str], hf.Instance]


def _with_due_dates(original: Path, name: str) -> hf.Instance:
    """A job is due at 1.3 times its work. The first fifth weigh 4, the last fifth 1, and the others 2."""
    shop = hf.read(original)
    jobs, fifth = [], len(shop.jobs) // 5
    for number, job in enumerate(shop.jobs):
        work = sum(step.modes[0].time for step in job.operations)
        weight = 4 if number < fifth else 1 if number >= len(shop.jobs) - fifth else 2
        jobs.append(replace(job, due=13 * work // 10, weight=weight))
    return replace(shop, name=name, jobs=jobs)


def _with_operators(original: Path, name: str) -> hf.Instance:
    """In ft10-5, each operation of ft10 needs one of 5 operators."""
    shop = hf.read(original)
    jobs = [replace(job, operations=[replace(s, needs={"Operator": 1}) for s in job.operations]) for job in shop.jobs]
    return replace(shop, name=name, jobs=jobs, resources=[hf.Resource("Operator", int(name.rpartition("-")[2]))])


def _with_maintenance(original: Path, name: str) -> hf.Instance:
    """After a title come the counts, T or F for each operation and machine, their times, and then the tasks' lengths,
    earliest ends and latest ends."""
    words = iter(original.read_text(encoding="utf-8").split()[1:])

    def numbers(count: int) -> list[int]:
        return [int(next(words, "")) for _ in range(count)]

    job_count, machine_count = numbers(2)
    machines = [f"M{number + 1}" for number in range(machine_count)]
    lengths, task_counts = numbers(job_count), numbers(machine_count)
    can_run = [[next(words, "") == "T" for _ in machines] for _ in range(sum(lengths))]
    steps = [
        hf.Operation([hf.Mode(m, time) for m, time, can in zip(machines, numbers(len(row)), row, strict=True) if can])
        for row in can_run
    ]
    jobs = [hf.Job(f"J{number}", [steps.pop(0) for _ in range(length)]) for number, length in enumerate(lengths, 1)]
    served = [machine for machine, count in zip(machines, task_counts, strict=True) for _ in range(count)]
    columns = zip(served, *(numbers(len(served)) for _ in range(3)), strict=True)
    tasks = [hf.Maintenance(m, max(0, first - length), last - length, length) for m, length, first, last in columns]
    return hf.Instance([hf.Machine(machine) for machine in machines], jobs, maintenance=tasks, name=name)


CONVERSIONS = {
    "tardiness": Conversion(str, _with_due_dates),
    "operators": Conversion(lambda name: name.rpartition("-")[0], _with_operators),
    "maintenance": Conversion(lambda name: name.replace("kacem", "problem").removesuffix("-pm"), _with_maintenance),
}
