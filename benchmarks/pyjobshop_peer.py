"""PyJobShop as a peer: the least makespan of a classic flexible job shop."""

from itertools import pairwise

from pyjobshop import Model, SolveStatus

import hybridfjsp as hf
from hybridfjsp.models.ticks import TickShop


def solve(instance: hf.Instance, seconds: float, workers: int, seed: int) -> tuple[hf.Schedule | None, bool]:
    """The best schedule, if one was found, and whether it is proven optimal."""
    shop = TickShop(instance)
    if shop.travel.any() or shop.has_setups or shop.task_count:
        raise ValueError(f"{instance.name} has transport, setups or maintenance, which are not converted")
    result = _model(shop).solve(time_limit=seconds, display=False, num_workers=workers, random_seed=seed)
    if result.status not in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE):
        return None, False
    rows = []
    for label, task in zip(shop.operation_labels, result.best.tasks, strict=True):
        mode, start, end = shop.modes[task.mode], shop.scale.time(task.start), shop.scale.time(task.end)
        rows.append(hf.ScheduledOperation(*label, mode.machine, mode.speed, start, end))
    return hf.Schedule(rows, makespan=max(row.end for row in rows)), result.status == SolveStatus.OPTIMAL


def _model(shop: TickShop) -> Model:
    model = Model()
    machines = [model.add_machine() for _ in range(shop.machine_count)]
    for route, release in zip(shop.routes, shop.release.tolist(), strict=True):
        job = model.add_job(release_date=release)
        tasks = [model.add_task(job) for _ in route]
        for operation, task in zip(route, tasks, strict=True):
            for mode in shop.modes_of(operation):
                model.add_mode(task, machines[shop.mode_machine[mode]], int(shop.mode_time[mode]))
        for before, after in pairwise(tasks):
            model.add_end_before_start(before, after)
    model.set_objective(weight_makespan=1)
    return model
