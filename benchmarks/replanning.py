"""How calm a re-plan is after a breakdown."""

from collections import Counter
from dataclasses import replace

import hybridfjsp as hf
from benchmarks.generated import plant
from benchmarks.runs import WORKERS, Scope, Table, solve

_DAY, _BREAKDOWN = 1440, 240  # minutes


def broken_down(shop: hf.Instance, plan: hf.Schedule) -> tuple[hf.Instance, float]:
    """The busiest machine fails half an hour into its first long shift of the second day. Also gives that time."""
    operations = {(job.name, number): step for job in shop.jobs for number, step in enumerate(job.operations, 1)}
    load = Counter[str]()
    for row in plan.operations:
        modes = operations[row.job, row.operation].modes
        load[row.machine] += next(mode.time for mode in modes if (mode.machine, mode.speed) == (row.machine, row.speed))
    ((machine, _),) = load.most_common(1)
    now = 30 + next(max(a, _DAY) for a, b in shop.open_periods(machine, 7 * _DAY) if b - max(a, _DAY) >= _BREAKDOWN)
    return replace(shop, maintenance=[*shop.maintenance, hf.Maintenance(machine, now, now, _BREAKDOWN)]), now


def compare(shop: hf.Instance, seed: int) -> list[str]:
    first = solve(shop, "tardiness", 10, seed)
    broken, now = broken_down(shop, first.recommended)
    cells = [f"{first.recommended.tardiness:,.0f}"]
    for edited, free in ((shop, False), (broken, False), (broken, True)):
        plan = hf.replan(edited, first, now, free=free, seed=seed, workers=WORKERS).recommended
        cells.append(f"{plan.tardiness:,.0f}, {plan.moves / (len(plan.operations) - len(plan.states)):.0%} moved")
    return cells


def replans(scope: Scope) -> Table:
    rows = ([seed, *compare(plant(200, "pause"), seed)] for seed in scope.seeds(2))
    return [["seed", "plan in force", "nothing changed", "breakdown", "breakdown, `--free`"], *rows]
