"""What the page's script needs, kept small: columns of small whole numbers, deflated."""

import base64
import json
import math
import shlex
import zlib
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hybridfjsp.io.tables.plans.assembly import late_sub_assemblies
from hybridfjsp.models.basics.numbers import POWER_UNITS, TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import ALWAYS
from hybridfjsp.models.shop.instance import Instance, availability, availability_with
from hybridfjsp.models.shop.machine_changes import changes_in_words, machine_changes, most_telling
from hybridfjsp.models.shop.parts import Job
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Label
from hybridfjsp.report import style, words
from hybridfjsp.report.critical_chain import critical_chain
from hybridfjsp.report.page_clock import page_clock
from hybridfjsp.report.page_links import NeedsTable, after_of, ride_columns
from hybridfjsp.report.scene import Scene, closed_stretches
from hybridfjsp.validation.rules.figures import switched_on
from hybridfjsp.validation.rules.layout import Run

Data = dict[str, Any]
UsedMode = tuple[int, int, float, float, int, int]  # machine, speed, time, power, needs, those that it pauses with

_MARGIN = 1.02  # the charts show a little more than the plan
_MOST_CHANGES = 2000
_HISTORY_COLUMNS = ("seconds", "makespan", "energy", "tardiness")


def packed_data(result: Result, scenes: Sequence[Scene], source: Path) -> str:
    """As base64, in which no name can end the element that holds it."""
    speeds = style.speed_levels(result.instance)
    names = dict.fromkeys(name for scene in scenes for name in scene.machines)
    machines = {name: index for index, name in enumerate(names)}
    needs = NeedsTable(result.instance)
    packer = _PlanPacker(result, machines, [speed.name for speed in speeds], needs)
    clock, reach = result.instance.clock, max(scene.reach for scene in scenes)
    data = {
        **_shop(result.instance, machines, needs),
        **_closed_time(result.instance, machines, reach),
        "clock": clock
        and page_clock(clock, min(scene.earliest for scene in scenes), _last_time(result.instance, reach)),
        **_front(result),
        "speeds": [speed._asdict() for speed in speeds],
        "plans": [packer.plan(scene) | _commands(source, number) for number, scene in enumerate(scenes, 1)],
        "modes": [list(modes) for modes in packer.modes],
        "needs": needs.listed(),
        "palette": style.PALETTE,
        "inks": {colour: style.ink_on(colour) for colour in (*style.PALETTE, *(speed.colour for speed in speeds))},
        "components": style.COMPONENTS,
        "timeUnits": TIME_UNITS,
    }
    return base64.b64encode(zlib.compress(json.dumps(data, separators=(",", ":")).encode())).decode()


def _shop(instance: Instance, position: dict[str, int], needs: NeedsTable) -> Data:
    transport, after = instance.transport, after_of(instance)
    return {
        "name": instance.name,
        "units": {"time": instance.units.time, "power": instance.units.power, "energy": instance.units.energy},
        "machines": [
            {
                "name": machine.name,
                "idlePower": machine.idle_power,
                "centre": machine.work_centre,
                "setters": needs.number(machine.setup_needs),
            }
            for machine in instance.machines
        ]
        + [{"name": name, "idlePower": 0, "outside": True} for name in list(position)[len(instance.machines) :]],
        "jobs": [_job(job, after) for job in instance.jobs],
        "tasks": [
            [position[t.machine], t.earliest_start, t.latest_start, t.duration, t.power, t.name, needs.number(t.needs)]
            for t in instance.maintenance
        ],
        "origin": transport.origin,
        "transportPower": transport.power,
        "emptyPower": transport.power if transport.empty_power is None else transport.empty_power,
        "fleet": transport.vehicles or 0,
        "basePower": instance.base_power,
    }


def _job(job: Job, after: dict[Label, list[tuple[int, int]]]) -> Data:
    """Without what it does not have."""
    steps = (
        {
            "name": step.name,
            "id": step.id,
            "wait": step.wait,
            "release": step.release,
            "pin": step.pin and asdict(step.pin),
            "after": after.get((job.name, number)),
        }
        for number, step in enumerate(job.operations, 1)
    )
    described = {"part": job.part, "quantity": job.quantity, "customer": job.customer}
    return {
        **{name: getattr(job, name) for name in ("name", "release", "due", "weight")},
        **{name: value for name, value in described.items() if value is not None},
        "steps": [{name: value for name, value in step.items() if value} for step in steps],
    }


def _last_time(instance: Instance, reach: float) -> float:
    return max([2 * reach, *(job.due or 0 for job in instance.jobs), *(t.latest_start for t in instance.maintenance)])


def _commands(source: Path, number: int) -> Data:
    saved, *outputs = (
        shlex.quote(f"./{name}" if name.startswith("-") else name)
        for name in (source.name, *(f"{source.stem}-{number}{suffix}" for suffix in (".json", ".xlsx")))
    )
    return {"command": f"hybridfjsp report {saved} --schedule {number} --output {' --output '.join(outputs)}"}


def _closed_time(instance: Instance, position: dict[str, int], reach: float) -> Data:
    """All that are open alike share one list. It goes on for a cycle, so that no stretch in view is cut."""
    opened = [machine.open for machine in availability(instance).values()]
    opened += [ALWAYS] * (len(position) - len(opened))
    pools = {pool: availability_with(instance, pool.name).open for pool in instance.resources}
    numbers = {each: number for number, each in enumerate(dict.fromkeys([*opened, *pools.values()]))}
    until = _MARGIN * reach + max(each.cycle for each in numbers) / TIME_UNITS
    return {
        "closed": [closed_stretches(each, until) for each in numbers],
        "closedOf": [numbers[each] for each in opened],
        "pools": [{"name": pool.name, "capacity": pool.capacity, "closed": numbers[pools[pool]]} for pool in pools],
        "holidays": [
            {"name": period.name, "who": period.who, "start": period.start, "end": period.end}
            for period in instance.calendar
            if period.name and not period.open
        ],
    }


def _front(result: Result) -> Data:
    known, curve = words.quantities(result), words.bound_curve(result)
    return {
        "quantities": {name: {**quantity._asdict(), "title": quantity.title} for name, quantity in known.items()},
        "axes": [axis.name for axis in words.front_axes(result)],
        "boundCurve": curve and {"on": curve.on, "given": curve.given, "rivals": curve.rivals()},
        "bounds": dict(result.bounds),
        "now": next(
            (now for now in (result.now, result.recommended.now, result.instance.now) if now is not None), None
        ),
        "recommended": result.recommended_index,
        "history": [dict(zip(_HISTORY_COLUMNS, row, strict=False)) for row in result.history],
        "seconds": result.stats.get("seconds"),
    }


class _PlanPacker:
    """Operations are in the shop's order. `modes` gathers, for each, only the modes that some plan uses."""

    def __init__(self, result: Result, machines: dict[str, int], speeds: Sequence[str], needs: NeedsTable) -> None:
        self._result, self._machines, self._curve = result, machines, words.bound_curve(result)
        self._speeds = {name: index for index, name in enumerate(speeds)}
        self._needs, self._jobs = needs, {job.name: index for index, job in enumerate(result.instance.jobs)}
        self.modes: list[dict[UsedMode, int]] = [{} for _ in range(result.instance.operation_count)]

    def plan(self, scene: Scene) -> Data:
        schedule, makespan = scene.schedule, time_units(scene.figures.makespan)
        return {
            **{name: getattr(schedule, name) for name in ("makespan", "energy", "tardiness", "moves", "proven")},
            "bound": self._curve and self._curve.of(schedule),
            "headline": words.figures_in_words(scene),
            "verdict": words.verdict(self._result, scene),
            "earliest": scene.earliest,
            "outset": scene.outset,
            "horizon": scene.horizon,
            "end": scene.reach,
            "components": scene.figures.energy_components,
            "machineEnergy": list(scene.figures.energy_by_machine.values()),
            "switchedOn": [switched_on(scene.layout, machine, makespan) for machine in scene.layout.runs_on],
            "taskStarts": [service.start for service in scene.maintenance],
            **self._operations(scene),
            **_critical(scene),
            "lateParts": {self._jobs[job]: self._jobs[part] for job, part in late_sub_assemblies(scene.layout).items()},
            **self._changes(scene),
        }

    def _changes(self, scene: Scene) -> Data:
        if self._result.in_force is None:
            return {}
        listed = machine_changes(scene.instance, self._result.in_force, scene.schedule, self._result.now or 0)
        return {
            "changes": [change._asdict() for change in most_telling(listed, _MOST_CHANGES)],
            "changesLeftOut": max(0, len(listed) - _MOST_CHANGES),
            "changesInWords": changes_in_words(listed),
        }

    def _operations(self, scene: Scene) -> Data:
        """An operation starts a gap after its workpiece is ready, and lasts its time and its pause, all in steps.

        Trips are by leg. Nobody knows when work that has started was set up, so that shows only as power.
        """
        legs, begins = scene.layout.legs, scene.layout.begins
        setups = {(run.job, run.number): setup for runs in scene.layout.open_runs_on.values() for run, setup in runs}
        started = (entry for runs in scene.layout.runs_on.values() for entry in runs if entry[0].state)
        past_setups = {(run.job, run.number): setup for run, setup in started if run.start >= 0}
        releases = {job.name: time_units(job.release) for job in scene.instance.jobs}
        runs = scene.runs
        ready = [releases[run.job] if run.number == 1 else runs[at - 1].leaves for at, run in enumerate(runs)]
        times = {
            "trips": [leg.trip for leg in legs],
            "delays": [leg.ride.start - leg.ready if leg.ride else 0 for leg in legs],
            "empties": [leg.ride.empty if leg.ride else 0 for leg in legs],
            "gaps": [run.start - time for run, time in zip(runs, ready, strict=True)],
            "setups": [setups.get((run.job, run.number), 0) for run in runs],
            "pastSetups": [past_setups.get((run.job, run.number), 0) for run in runs],
            "pauses": [run.end - run.start - run.time for run in runs],
            "setupPauses": [
                0 if run.state else run.start - begins[run.job, run.number] - setups[run.job, run.number]
                for run in runs
            ],
        }
        times = {name: column for name, column in times.items() if any(column)}
        step = math.gcd(*(time for column in times.values() for time in column)) or 1
        used = map(self._mode, runs)
        return {
            "step": step,
            **ride_columns(scene.layout),
            "states": {at: run.state for at, run in enumerate(runs) if run.state},
            "modes": [known.setdefault(mode, len(known)) for known, mode in zip(self.modes, used, strict=True)],
            **{name: [time // step for time in column] for name, column in times.items()},
        }

    def _mode(self, run: Run) -> UsedMode:
        machine, speed, needs = (
            self._machines[run.machine],
            self._speeds.get(run.speed, 0),
            self._needs.number(run.needs),
        )
        return machine, speed, run.time, run.power / POWER_UNITS, needs, needs if run.pauses else 0


def _critical(scene: Scene) -> Data:
    nodes, length = critical_chain(scene.layout)
    return {
        "criticalLength": length,
        "critical": [index for index, run in enumerate(scene.runs) if (run.job, run.number) in nodes],
        "criticalTasks": [index for index, service in enumerate(scene.maintenance) if service.label in nodes],
    }
