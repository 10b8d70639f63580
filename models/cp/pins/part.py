"""Some of a shop's pins and maintenance as a CP-SAT model of their own."""

from collections.abc import Collection
from dataclasses import replace
from itertools import combinations

import numpy as np
from ortools.sat.python import cp_model

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.constraints import add_routes
from hybridfjsp.models.cp.machines import add_machines
from hybridfjsp.models.cp.pins.routes import Routes
from hybridfjsp.models.cp.running import run_solver
from hybridfjsp.models.cp.setups import add_fixed_setup, add_setups
from hybridfjsp.models.cp.size import affordable_size, largest_sum, model_size
from hybridfjsp.models.cp.variables import Variables, Visit
from hybridfjsp.models.shop.instance import changed_copy
from hybridfjsp.models.shop.parts import Operation
from hybridfjsp.models.ticks.tick_shop import NEVER, Decisions, Ints, TickShop

_LATENESS_ITERATIONS = 100
_GROWTH = 3


class Part:
    """These pins with their earlier steps, these tasks and all fixed downtime; with `all_work`, every operation.

    Each question raises `TimeoutError` if it cannot be settled within the budget.
    """

    def __init__(
        self, routes: Routes, pins: Collection[int], tasks: Collection[int], *, all_work: bool = False
    ) -> None:
        self._routes, self._all_work, whole = routes, all_work, routes.shop
        lasts = {routes.job(pin): pin for pin in sorted(pins)}
        if all_work:
            lasts = dict(enumerate(whole.last_operation.tolist()))
        elif whole.past:
            lasts[whole.job_count - 1] = whole.operation_count - 1
        steps = {job: routes.up_to(last) for job, last in lasts.items()}
        self._operations = [operation for each in steps.values() for operation in each]
        self._tasks = sorted({*tasks, *np.flatnonzero(whole.task_is_fixed).tolist()})
        jobs = [
            replace(job, operations=[s if n in pins else _unpinned(s) for n, s in zip(kept, job.operations)])  # noqa: B905
            for job, kept in ((whole.instance.jobs[job], kept) for job, kept in steps.items())
        ]
        maintenance = [whole.instance.maintenance[task] for task in self._tasks]
        instance = changed_copy(whole.instance, jobs=jobs, maintenance=maintenance, progress=None)
        self._shop = TickShop(instance, whole.scale, whole.past and replace(whole.past, place=whole.origin[[*steps]]))
        self._to_whole = (whole.mode_first[self._operations] - self._shop.mode_first[:-1])[self._shop.mode_operation]
        self._to_whole += np.arange(len(self._shop.modes))
        starts = [(mode, int(whole.pinned_start[pin])) for pin in pins for mode in whole.modes_of(pin)]
        done = (routes.departure(*each)[1] for each in starts)
        self._last_pin = max((start for _, start in starts), default=0)
        self._reach = min(self._shop.horizon, max([int(self._shop.release.max()), *done]))

    def may_hold(self, budget: Budget, *, setups: bool = True, earlier_steps: bool = True) -> bool:
        """False only if no plan of the whole shop keeps these pins, whatever other work comes between them.

        Without `earlier_steps`, those take their time but no machine.
        """
        model, variables = self._routed(self._reach, budget)
        for visits in variables.visits_on:
            visits[:] = [v for v in visits if earlier_steps or self._shop.pinned_start[v.operation] >= 0]
            if setups and visits:
                for visit in visits:
                    add_fixed_setup(model, visit, self._routes.least_setup[self._to_whole[visit.modes[0]]])
                self._add_changeovers(model, variables, visits)
        add_machines(model, self._shop, variables)
        return self._solve(model, variables, budget) is not None

    def timing(self, budget: Budget) -> Decisions | None:
        """For the whole shop, up to the last pin. With `all_work`, None means that no plan exists."""
        horizon = self._reach
        while True:
            model, variables = self._routed(horizon, budget)
            for visits in variables.visits_on:
                add_setups(model, self._shop, variables, visits)
            add_machines(model, self._shop, variables)
            if solver := self._solve(model, variables, budget):
                return self._decisions(self._late(model, variables, solver, budget), variables)
            if not self._all_work or horizon >= self._shop.horizon:
                return None
            horizon = min(self._shop.horizon, _GROWTH * horizon + 1)

    def _routed(self, horizon: int, budget: Budget) -> tuple[cp_model.CpModel, Variables]:
        if budget.seconds_left <= 0 or model_size(self._shop, horizon) > affordable_size(budget):
            raise TimeoutError
        model = cp_model.CpModel()
        variables = Variables(model, self._shop, horizon)
        add_routes(model, self._shop, variables)
        return model, variables

    def _add_changeovers(self, model: cp_model.CpModel, variables: Variables, visits: list[Visit]) -> None:
        """Between two families lies at least the shortest chain of changeovers and other operations."""
        whole, machine = self._routes.shop, visits[0].machine
        if not whole.setup_time[whole.setup_table[machine]].any():
            return
        family = {visit.operation: int(whole.family[self._operations[visit.operation]]) for visit in visits}
        first = int(whole.first_family[machine])
        chains = {source: _shortest_chains(whole, machine, source) for source in {first, *family.values()}}

        def gap(source: int, visit: Visit) -> int:
            return int(chains[source][family[visit.operation]] + self._shop.own_setup[visit.operation])

        for visit in visits:
            earliest = int(whole.ready[machine]) + gap(first, visit)
            model.add(variables.start[visit.operation] >= earliest).only_enforce_if(visit.present)
        for one, other in combinations(visits, 2):
            in_order = model.new_bool_var("")
            for holds, before, after in ((in_order, one, other), (~in_order, other, one)):
                earliest_start = variables.end[before.operation] + gap(family[before.operation], after)
                follows = model.add(variables.start[after.operation] >= earliest_start)
                follows.only_enforce_if([holds, one.present, other.present])

    def _solve(self, model: cp_model.CpModel, variables: Variables, budget: Budget) -> cp_model.CpSolver | None:
        solver, status = run_solver(model, budget, largest_sum=largest_sum(self._shop, variables.horizon))
        if status == cp_model.UNKNOWN:
            raise TimeoutError
        return None if status == cp_model.INFEASIBLE else solver

    def _late(
        self, model: cp_model.CpModel, variables: Variables, found: cp_model.CpSolver, budget: Budget
    ) -> cp_model.CpSolver:
        model.proto.solution_hint.vars.extend(range(len(model.proto.variables)))
        model.proto.solution_hint.values.extend(found.response_proto.solution)
        model.maximize(cp_model.LinearExpr.sum(variables.start + variables.task_start))
        try:
            return self._solve(model, variables, Budget(None, _LATENESS_ITERATIONS, budget.cancelled)) or found
        except (TimeoutError, OverflowError):
            return found

    def _decisions(self, solver: cp_model.CpSolver, variables: Variables) -> Decisions:
        whole = self._routes.shop
        mode, start = np.full((2, whole.operation_count), -1)
        mode[self._operations] = self._to_whole[[solver.boolean_value(chosen) for chosen in variables.chosen]]
        start[self._operations] = [solver.value(each) for each in variables.start]
        unbooked = start > self._last_pin
        unbooked[-1] |= whole.past is not None
        mode[unbooked] = start[unbooked] = -1
        task_start = whole.task_earliest.copy()
        task_start[self._tasks] = [solver.value(each) for each in variables.task_start]
        return Decisions(mode, start, task_start)


def _unpinned(step: Operation) -> Operation:
    return replace(step, pin=replace(step.pin, start=None)) if step.pin else step


def _shortest_chains(shop: TickShop, machine: int, source: int) -> Ints:
    """By family: the least time from the end of an operation of the source family until it is changed over to."""
    table, modes = shop.setup_time[shop.setup_table[machine]], np.flatnonzero(shop.mode_machine == machine)
    operations, shortest = shop.mode_operation[modes], np.full(len(table), NEVER)
    np.minimum.at(shortest, shop.family[operations], shop.mode_time[modes] + shop.own_setup[operations])
    between = np.flatnonzero(shortest < NEVER)
    chains: Ints = table[source]
    while ((longer := ((chains + shortest)[between, None] + table[between]).min(axis=0)) < chains).any():
        chains = np.minimum(chains, longer)
    return chains
