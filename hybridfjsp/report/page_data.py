"""What the page's script needs, kept small: columns of small whole numbers, deflated."""

import base64
import json
import math
import zlib
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from hybridfjsp.models.basics.numbers import POWER_UNITS, TIME_UNITS, time_units
from hybridfjsp.models.shop.instance import Instance, availability
from hybridfjsp.models.shop.result import Result
from hybridfjsp.report import style, words
from hybridfjsp.report.critical_chain import critical_chain
from hybridfjsp.report.scene import Scene, closed_stretches
from hybridfjsp.validation.rules.figures import switched_on

Data = dict[str, Any]
UsedMode = tuple[int, int, float, float]  # machine, speed, time, power

_MARGIN = 1.02  # the charts show a little more than the plan
_HISTORY_COLUMNS = ("seconds", "makespan", "energy", "tardiness")


def packed_data(result: Result, scenes: Sequence[Scene]) -> str:
    """As base64, in which no name can end the element that holds it."""
    speeds = style.speed_levels(result.instance)
    machines = {machine.name: index for index, machine in enumerate(result.instance.machines)}
    packer = _PlanPacker(result, machines, [speed.name for speed in speeds])
    data = {
        **_shop(result.instance, machines),
        **_closed_time(result.instance, machines, max(scene.reach for scene in scenes)),
        **_front(result),
        "speeds": [speed._asdict() for speed in speeds],
        "plans": [packer.plan(scene) for scene in scenes],
        "modes": [list(modes) for modes in packer.modes],
        "palette": style.PALETTE,
        "inks": {colour: style.ink_on(colour) for colour in (*style.PALETTE, *(speed.colour for speed in speeds))},
        "components": style.COMPONENTS,
        "timeUnits": TIME_UNITS,
    }
    return base64.b64encode(zlib.compress(json.dumps(data, separators=(",", ":")).encode())).decode()


def _shop(instance: Instance, position: dict[str, int]) -> Data:
    clock = instance.clock
    return {
        "name": instance.name,
        "units": {"time": instance.units.time, "power": instance.units.power, "energy": instance.units.energy},
        # Seconds as if the shop were on UTC, so that the reader's time zone moves nothing.
        "clock": clock and {"start": (clock.start - datetime(1970, 1, 1)).total_seconds(), "unit": clock.seconds},
        "machines": [{"name": machine.name, "idlePower": machine.idle_power} for machine in instance.machines],
        "jobs": [
            {
                "name": job.name,
                "release": job.release,
                "due": job.due,
                "weight": job.weight,
                "steps": [step.name for step in job.operations],
            }
            for job in instance.jobs
        ],
        "tasks": [
            [position[task.machine], task.earliest_start, task.latest_start, task.duration, task.power]
            for task in instance.maintenance
        ],
        "origin": instance.transport.origin,
        "transportPower": instance.transport.power,
        "basePower": instance.base_power,
    }


def _closed_time(instance: Instance, position: dict[str, int], reach: float) -> Data:
    """Machines that are open alike share one list. It goes on for a cycle, so that no stretch in view is cut."""
    opened = [machine.open for machine in availability(instance).values()]
    numbers = {each: number for number, each in enumerate(dict.fromkeys(opened))}
    until = _MARGIN * reach + max(each.cycle for each in numbers) / TIME_UNITS
    return {
        "closed": [closed_stretches(each, until) for each in numbers],
        "closedOf": [numbers[each] for each in opened],
        "holidays": [
            {"name": period.name, "machine": position.get(period.who or ""), "start": period.start, "end": period.end}
            for period in instance.calendar
            if period.name and not period.open
        ],
    }


def _front(result: Result) -> Data:
    known = words.quantities(result.instance)
    return {
        "quantities": {name: {**quantity._asdict(), "title": quantity.title} for name, quantity in known.items()},
        "axes": [axis.name for axis in words.front_axes(result)],
        "boundCurve": words.has_bound_curve(result),
        "bounds": dict(result.bounds),
        "now": result.now,
        "recommended": result.recommended_index,
        "history": [dict(zip(_HISTORY_COLUMNS, row, strict=False)) for row in result.history],
        "seconds": result.stats.get("seconds"),
    }


class _PlanPacker:
    """Operations are in the shop's order. `modes` gathers, for each, only the modes that some plan uses."""

    def __init__(self, result: Result, machines: dict[str, int], speeds: Sequence[str]) -> None:
        self._result, self._machines = result, machines
        self._speeds = {name: index for index, name in enumerate(speeds)}
        self.modes: list[dict[UsedMode, int]] = [{} for _ in range(result.instance.operation_count)]

    def plan(self, scene: Scene) -> Data:
        schedule, makespan = scene.schedule, time_units(scene.figures.makespan)
        return {
            **{name: getattr(schedule, name) for name in ("makespan", "energy", "tardiness", "proven")},
            "energyBound": schedule.energy_bound,
            "headline": words.figures_in_words(scene),
            "verdict": words.verdict(self._result, scene),
            "horizon": scene.horizon,
            "end": scene.reach,
            "components": scene.figures.energy_components,
            "machineEnergy": list(scene.figures.energy_by_machine.values()),
            "switchedOn": [switched_on(scene.layout, machine, makespan) for machine in self._machines],
            "taskStarts": [service.start for service in scene.maintenance],
            **self._operations(scene),
            **_critical(scene),
        }

    def _operations(self, scene: Scene) -> Data:
        """An operation starts after the one before it in its job, its trip and its wait; all are counted in steps."""
        legs = scene.layout.legs
        setups = {run: setup for runs in scene.layout.runs_on.values() for run, setup in runs}
        times = {
            "trips": [leg.trip for leg in legs],
            "waits": [leg.run.start - leg.ready - leg.trip for leg in legs],
            "setups": [setups[leg.run] for leg in legs],
        }
        if scene.layout.index.interrupted:
            begins = scene.layout.begins
            times["pauses"] = [run.end - run.start - run.time for run, *_ in legs]
            times["setupPauses"] = [run.start - begins[run.job, run.number] - setups[run] for run, *_ in legs]
        step = math.gcd(*(time for column in times.values() for time in column)) or 1
        used = (
            (self._machines[run.machine], self._speeds[run.speed], run.time, run.power / POWER_UNITS)
            for run, *_ in legs
        )
        return {
            "step": step,
            "modes": [known.setdefault(mode, len(known)) for known, mode in zip(self.modes, used, strict=True)],
            **{name: [time // step for time in column] for name, column in times.items()},
        }


def _critical(scene: Scene) -> Data:
    nodes, length = critical_chain(scene.layout)
    return {
        "criticalLength": length,
        "critical": [index for index, (run, *_) in enumerate(scene.layout.legs) if (run.job, run.number) in nodes],
        "criticalTasks": [index for index, service in enumerate(scene.maintenance) if service.label in nodes],
    }
