"""The decisions of the CP-SAT model, and the intervals that they span."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr, LinearExprT

from hybridfjsp.models.bounds.windows import heads_and_tails
from hybridfjsp.models.calendar.open_time import ALWAYS, Span
from hybridfjsp.models.cp.legs import legs_of
from hybridfjsp.models.cp.open_time import OpenClocks, domain_of
from hybridfjsp.models.cp.size import latest_task_starts
from hybridfjsp.models.ticks.links import OUTSIDE
from hybridfjsp.models.ticks.tick_shop import FIT, PAUSE, TickShop


@dataclass
class Visit:
    """An operation on one of its machines. `rule` is FIT where nothing ever closes.

    `setup` is at least `least_setup`, or 0 while it is not present. `begin` is that of a setup that may pause.
    A setup that needs resources is `setting_up`.
    """

    operation: int
    machine: int
    present: IntVar
    modes: list[int]
    rule: int
    begin: IntVar
    setup: IntVar | int = 0
    least_setup: int = 0
    setting_up: IntervalVar | None = None


class Variables:
    """Times are in ticks. Every job is complete by `horizon`; maintenance may come later."""

    def __init__(self, model: CpModel, shop: TickShop, horizon: int, spans: Sequence[Span] = ()) -> None:
        self._model, self._shop = model, shop
        self.horizon = horizon
        self.clocks = OpenClocks(model)
        self._closes = [any(each.work != ALWAYS for each in calendars) for calendars in shop.calendars_on]
        self.mode_time: list[int] = shop.mode_time.tolist()
        self.heads, self.tails = _heads_and_tails(shop)
        self.makespan = model.new_int_var(0, horizon, "makespan")
        self.chosen = [model.new_bool_var("") for _ in shop.modes]
        self.start: list[IntVar] = []
        self.end: list[IntVar] = []
        self.length: list[IntVar] = []
        self.running: list[IntervalVar] = []
        self.visits_of: list[list[Visit]] = []
        for operation in range(shop.operation_count):
            self._add_operation(operation, spans[operation] if spans else (0, horizon))
        self.visits_on: list[list[Visit]] = [[] for _ in range(shop.machine_count)]
        for visits in self.visits_of:
            for visit in visits:
                self.visits_on[visit.machine].append(visit)
        self.task_start = [
            new_task_start(model, shop, *task) for task in enumerate(latest_task_starts(shop, horizon).tolist())
        ]
        self.maintenance = [
            model.new_fixed_size_interval_var(start, duration, "")
            for start, duration in zip(self.task_start, shop.task_duration.tolist(), strict=True)
        ]

    def _add_operation(self, operation: int, span: Span) -> None:
        model, modes = self._model, self._shop.modes_of(operation)
        times = [self.mode_time[mode] for mode in modes]
        earliest = min(max(self.heads[operation], int(self._shop.not_before[operation]), span[0]), self.horizon + 1)
        latest = max(earliest, min(self.horizon - self.tails[operation], span[1]) - min(times))
        start = model.new_int_var(earliest, latest, "")
        end = model.new_int_var(earliest + min(times), latest + min(times), "")
        if (pinned := int(self._shop.pinned_start[operation])) >= 0:
            model.add(start == pinned)
        model.add_exactly_one(self.chosen[mode] for mode in modes)
        if pausing := [mode for mode in modes if self._rule(mode) == PAUSE and self.mode_time[mode]]:
            length = model.new_int_var(min(times), latest + min(times) - earliest, "")
            model.add(length >= self.time_of(list(modes)))
            model.add(length == self.time_of(list(modes))).only_enforce_if([~self.chosen[mode] for mode in pausing])
        else:
            length = model.new_int_var_from_domain(Domain.from_values(times), "")
            model.add(length == self.time_of(list(modes)))
        self.start.append(start)
        self.end.append(end)
        self.length.append(length)
        self.running.append(model.new_interval_var(start, length, end, ""))
        by_machine = groupby(modes, self._shop.mode_machine.item)
        self.visits_of.append([self._visit(operation, machine, list(levels)) for machine, levels in by_machine])

    def _rule(self, mode: int) -> int:
        return int(self._shop.mode_rule[mode]) if self._closes[self._shop.mode_machine[mode]] else FIT

    def _visit(self, operation: int, machine: int, modes: list[int]) -> Visit:
        present = self.chosen[modes[0]]
        if len(modes) > 1:
            present = self._model.new_bool_var("")
            self._model.add_exactly_one([~present, *(self.chosen[mode] for mode in modes)])
        return Visit(operation, machine, present, modes, self._rule(modes[0]), self.start[operation])

    def leaves(self, operation: int) -> LinearExprT:
        """When the workpiece may go on, or is complete."""
        return self.end[operation] + int(self._shop.wait[operation])

    def time_of(self, modes: list[int]) -> LinearExpr:
        """The time spent in those of the modes that are chosen."""
        return LinearExpr.weighted_sum([self.chosen[mode] for mode in modes], [self.mode_time[mode] for mode in modes])

    def load(self, machine: int) -> LinearExpr:
        """The time that a machine spends on operations and setups."""
        visits = self.visits_on[machine]
        setups = LinearExpr.sum([visit.setup for visit in visits])
        return self.time_of([mode for visit in visits for mode in visit.modes]) + setups


def new_task_start(model: CpModel, shop: TickShop, task: int, latest: int) -> IntVar:
    if shop.task_is_fixed[task]:
        return model.new_int_var(latest, latest, "")
    earliest = int(max(shop.task_earliest[task], shop.ready[shop.task_machine[task]]))
    starts = list(shop.task_periods[task].starts(int(shop.task_duration[task]), earliest, latest))
    if earliest > latest or not starts:
        model.add_bool_or([])
        starts = [(latest, latest)]
    return model.new_int_var_from_domain(domain_of(starts), "")


def _heads_and_tails(shop: TickShop) -> tuple[list[int], list[int]]:
    """Along assembly too, where they reach to the makespan."""
    heads, tails = (times.tolist() for times in heads_and_tails(shop))
    if shop.links:
        rank, wait = np.argsort(shop.feeding_order), shop.wait.tolist()
        time = shop.least(shop.mode_time).tolist()
        legs = sorted((leg for leg in legs_of(shop) if leg.source != OUTSIDE), key=lambda leg: rank[leg.target])
        for _, target, source, _, _ in legs:
            heads[target] = max(heads[target], heads[source] + time[source] + wait[source])
        for _, target, source, _, _ in reversed(legs):
            tails[source] = max(tails[source], wait[source] + time[target] + tails[target])
    return heads, tails
