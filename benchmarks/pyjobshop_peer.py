"""PyJobShop as a peer: the least makespan or tardiness of a flexible job shop, with setups, assembly or operators."""

from itertools import pairwise, permutations

from pyjobshop import Model, SolveStatus

import hybridfjsp as hf
from hybridfjsp.models.shop.links import feeders
from hybridfjsp.models.ticks.tick_shop import NEVER, NO_FAMILY, TickShop


def solve(
    instance: hf.Instance, seconds: float, workers: int, seed: int, objective: str = "makespan"
) -> tuple[hf.Schedule | None, bool]:
    """The best schedule, if one was found, and whether it is proven optimal."""
    shop = TickShop(instance)
    if shop.travel.any() or shop.setup_time[:, NO_FAMILY].any() or shop.task_count:
        raise ValueError(f"{instance.name} has transport, first setups or maintenance, which are not converted")
    result = _model(shop, objective).solve(time_limit=seconds, display=False, num_workers=workers, random_seed=seed)
    if result.status not in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE):
        return None, False
    rows = []
    for label, task in zip(shop.operation_labels, result.best.tasks, strict=True):
        mode, start, end = shop.modes[task.mode], shop.scale.time(task.start), shop.scale.time(task.end)
        rows.append(hf.ScheduledOperation(*label, mode.machine, mode.speed, start, end))
    return hf.Schedule(rows, makespan=max(row.end for row in rows)), result.status == SolveStatus.OPTIMAL


def _model(shop: TickShop, objective: str) -> Model:
    model = Model()
    machines = [model.add_machine() for _ in range(shop.machine_count)]
    pools = [model.add_renewable(resource.capacity) for resource in shop.instance.resources]
    tasks = []
    for route, release, due in zip(shop.routes, shop.release.tolist(), shop.due.tolist(), strict=True):
        job = model.add_job(release_date=release, due_date=due if due < NEVER else None)
        tasks += [model.add_task(job) for _ in route]
        for operation in route:
            for mode in shop.modes_of(operation):
                needs = shop.links.pools.sets[shop.links.pools.of_mode[mode]] if shop.links else ()
                resources = [machines[shop.mode_machine[mode]], *(pools[pool] for pool, _ in needs)]
                model.add_mode(tasks[operation], resources, int(shop.mode_time[mode]), [0, *(n for _, n in needs)])
        for before, after in pairwise(route):
            model.add_end_before_start(tasks[before], tasks[after])
    number_of = {label: operation for operation, label in enumerate(shop.operation_labels)}
    for label, sources in feeders(shop.instance.jobs).items():
        for source in sources:
            model.add_end_before_start(tasks[number_of[source]], tasks[number_of[label]])
    for number, machine in enumerate(machines if shop.has_setups else ()):
        table = shop.setup_time[shop.setup_table[number]]
        for before, after in permutations(sorted(set(shop.mode_operation[shop.mode_machine == number].tolist())), 2):
            if time := int(table[shop.family[before], shop.family[after]]):
                model.add_setup_time(machine, tasks[before], tasks[after], time)
    model.set_objective(**{"weight_makespan" if objective == "makespan" else "weight_total_tardiness": 1})
    return model
