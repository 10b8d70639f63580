"""The decisions of the CP-SAT model, and the intervals that they span."""

from dataclasses import dataclass
from itertools import groupby

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr

from hybridfjsp.models.ticks import TickShop
from hybridfjsp.models.windows import heads_and_tails


@dataclass
class Visit:
    """An operation on one of its machines. `setup` stays 0 on a machine that has none."""

    operation: int
    machine: int
    present: IntVar
    modes: list[int]
    setup: IntVar | int = 0


class Variables:
    """Times are in ticks. Every operation ends by `horizon`; maintenance may come later."""

    def __init__(self, model: CpModel, shop: TickShop, horizon: int) -> None:
        self._model, self._shop = model, shop
        self.horizon = horizon
        self.mode_time: list[int] = shop.mode_time.tolist()
        self.heads, self.tails = (times.tolist() for times in heads_and_tails(shop))
        self.makespan = model.new_int_var(0, horizon, "makespan")
        self.chosen = [model.new_bool_var("") for _ in shop.modes]
        self.start: list[IntVar] = []
        self.end: list[IntVar] = []
        self.running: list[IntervalVar] = []
        self.visits_of: list[list[Visit]] = []
        for operation in range(shop.operation_count):
            self._add_operation(operation)
        self.visits_on: list[list[Visit]] = [[] for _ in range(shop.machine_count)]
        for visits in self.visits_of:
            for visit in visits:
                self.visits_on[visit.machine].append(visit)
        windows = zip(shop.task_earliest.tolist(), shop.task_latest.tolist(), strict=True)
        self.task_start = [model.new_int_var(earliest, latest, "") for earliest, latest in windows]
        self.maintenance = [
            model.new_fixed_size_interval_var(start, duration, "")
            for start, duration in zip(self.task_start, shop.task_duration.tolist(), strict=True)
        ]

    def _add_operation(self, operation: int) -> None:
        model, modes = self._model, self._shop.modes_of(operation)
        times = [self.mode_time[mode] for mode in modes]
        earliest = self.heads[operation]
        latest = max(earliest, self.horizon - self.tails[operation] - min(times))
        start = model.new_int_var(earliest, latest, "")
        end = model.new_int_var(earliest + min(times), latest + min(times), "")
        time = model.new_int_var_from_domain(Domain.from_values(times), "")
        model.add_exactly_one(self.chosen[mode] for mode in modes)
        model.add(time == self.time_of(list(modes)))
        self.start.append(start)
        self.end.append(end)
        self.running.append(model.new_interval_var(start, time, end, ""))
        by_machine = groupby(modes, self._shop.mode_machine.item)
        self.visits_of.append([self._visit(operation, machine, list(levels)) for machine, levels in by_machine])

    def _visit(self, operation: int, machine: int, modes: list[int]) -> Visit:
        if len(modes) == 1:
            return Visit(operation, machine, self.chosen[modes[0]], modes)
        present = self._model.new_bool_var("")
        self._model.add_exactly_one([~present, *(self.chosen[mode] for mode in modes)])
        return Visit(operation, machine, present, modes)

    def time_of(self, modes: list[int]) -> LinearExpr:
        """The time spent in those of the modes that are chosen."""
        return LinearExpr.weighted_sum([self.chosen[mode] for mode in modes], [self.mode_time[mode] for mode in modes])

    def load(self, machine: int) -> LinearExpr:
        """The time that a machine spends on operations and setups."""
        visits = self.visits_on[machine]
        setups = LinearExpr.sum([visit.setup for visit in visits])
        return self.time_of([mode for visit in visits for mode in visit.modes]) + setups
