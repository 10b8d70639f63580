"""Some of a shop's pins and maintenance as a CP-SAT model of their own."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import numpy as np
from ortools.sat.python import cp_model

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.constraints import Way, add_routes
from hybridfjsp.models.cp.fleet import Tours
from hybridfjsp.models.cp.formulation import add_sharing
from hybridfjsp.models.cp.machines import add_machines
from hybridfjsp.models.cp.pins.reasons import Conflict
from hybridfjsp.models.cp.pins.rides import no_trips
from hybridfjsp.models.cp.pins.routes import Routes
from hybridfjsp.models.cp.pins.taking import taken_from
from hybridfjsp.models.cp.pools import add_pool
from hybridfjsp.models.cp.running import hint_solution, run_solver, solved
from hybridfjsp.models.cp.setups import add_fixed_setup
from hybridfjsp.models.cp.size import affordable_size, largest_sum, model_size
from hybridfjsp.models.cp.variables import Variables, Visit
from hybridfjsp.models.shop.instance import changed_copy
from hybridfjsp.models.shop.parts import Operation
from hybridfjsp.models.ticks.links import NO_VEHICLE, OUTSIDE, Fleet
from hybridfjsp.models.ticks.tick_shop import NEVER, Decisions, Ints, Past, TickShop

_LATENESS_ITERATIONS = 100
_GROWTH = 3


class Part:
    """These pins with all that feeds them, these tasks and all fixed downtime; with `all_work`, every operation.

    Each question raises `TimeoutError` if it cannot be settled within the budget.
    """

    def __init__(
        self, routes: Routes, pins: Collection[int], tasks: Collection[int], *, all_work: bool = False
    ) -> None:
        self._routes, self._all_work, whole = routes, all_work, routes.shop
        lasts = {routes.job(step): step for step in sorted(routes.up_to(*pins))}
        if all_work:
            lasts = dict(enumerate(whole.last_operation.tolist()))
        elif whole.past:
            lasts[whole.job_count - 1] = whole.operation_count - 1
        steps = {job: range(whole.job_first[job], last + 1) for job, last in lasts.items()}
        self._operations = [operation for each in steps.values() for operation in each]
        self._tasks = sorted({*tasks, *np.flatnonzero(whole.task_is_fixed).tolist()})
        jobs = [
            replace(job, operations=[s if n in pins else _unpinned(s) for n, s in zip(kept, job.operations)])  # noqa: B905
            for job, kept in ((whole.instance.jobs[job], kept) for job, kept in steps.items())
        ]
        maintenance = [whole.instance.maintenance[task] for task in self._tasks]
        instance = changed_copy(whole.instance, jobs=jobs, maintenance=maintenance, progress=None)
        self._shop = TickShop(instance, whole.scale, whole.past and self._renumbered(whole.past, [*steps]))
        self._to_whole = (whole.mode_first[self._operations] - self._shop.mode_first[:-1])[self._shop.mode_operation]
        self._to_whole += np.arange(len(self._shop.modes))
        starts = [(mode, int(whole.pinned_start[pin])) for pin in pins for mode in whole.modes_of(pin)]
        done = (routes.departure(*each)[1] for each in starts)
        self._last_pin = max((start for _, start in starts), default=0)
        self._reach = min(self._shop.horizon, max([int(self._shop.release.max()), *done]))

    def _renumbered(self, past: Past, jobs: list[int]) -> Past:
        number = {operation: own for own, operation in enumerate(self._operations)}
        outside = past.outside and [(number[fed], place, ready) for fed, place, ready in past.outside if fed in number]
        return replace(past, place=past.place[jobs], outside=outside)

    @property
    def pools(self) -> tuple[int, ...]:
        """Those that any of it may need."""
        links = self._shop.links
        return tuple(sorted({pool for needs in links.pools.sets for pool, _ in needs})) if links else ()

    def may_hold(self, budget: Budget, causes: Conflict | None = None) -> bool:
        """False only if no plan of the whole shop keeps these pins, whatever other work comes between them.

        Of the `causes`, only those count that it names. Without `earlier_steps`, those take their time but no machine.
        """
        shop, (model, variables, ways) = self._shop, self._routed(self._reach, budget)
        _, _, setups, earlier_steps, pools, has_fleet = causes or Conflict([], [], True, True, self.pools, True)
        for visits in variables.visits_on:
            visits[:] = [v for v in visits if earlier_steps or shop.pinned_start[v.operation] >= 0]
            if setups and visits:
                for visit in visits:
                    add_fixed_setup(model, visit, self._routes.least_setup[self._to_whole[visit.modes[0]]])
                self._add_changeovers(model, variables, visits)
        add_machines(model, shop, variables)
        for pool in pools:
            add_pool(model, shop, variables, pool)
        if has_fleet and (fleet := shop.fleet):
            Tours(model, shop, variables, ways, fleet._replace(empty=_shortest_ways(self._routes, fleet)))
        return solved(model, budget, largest_sum(shop, self._reach)) is not None

    def timing(self, budget: Budget) -> Decisions | None:
        """For the whole shop, up to the last pin. With `all_work`, None means that no plan exists."""
        horizon = self._reach
        while True:
            model, variables, ways = self._routed(horizon, budget)
            _, tours = add_sharing(model, self._shop, variables, ways)
            if solver := solved(model, budget, largest_sum(self._shop, horizon)):
                return self._decisions(self._late(model, variables, tours, solver, budget), variables, tours)
            if not self._all_work or horizon >= self._shop.horizon:
                return None
            horizon = min(self._shop.horizon, _GROWTH * horizon + 1)

    def _routed(self, horizon: int, budget: Budget) -> tuple[cp_model.CpModel, Variables, list[Way]]:
        if budget.seconds_left <= 0 or model_size(self._shop, horizon) > affordable_size(budget):
            raise TimeoutError
        model = cp_model.CpModel()
        variables = Variables(model, self._shop, horizon)
        return model, variables, add_routes(model, self._shop, variables)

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

    def _late(
        self,
        model: cp_model.CpModel,
        variables: Variables,
        tours: Tours | None,
        found: cp_model.CpSolver,
        budget: Budget,
    ) -> cp_model.CpSolver:
        hint_solution(model, found)
        trips = [ride.start for ride in tours.rides.values()] if tours else []
        model.maximize(cp_model.LinearExpr.sum(variables.start + variables.task_start + trips))
        brief = Budget(None, _LATENESS_ITERATIONS, budget.cancelled)
        with suppress(OverflowError):
            solver, status = run_solver(model, brief, largest_sum=largest_sum(self._shop, variables.horizon))
            if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
                return solver
        return found

    def _decisions(self, solver: cp_model.CpSolver, variables: Variables, tours: Tours | None) -> Decisions:
        whole = self._routes.shop
        mode, start = np.full((2, whole.operation_count), -1)
        mode[self._operations] = self._to_whole[[solver.boolean_value(chosen) for chosen in variables.chosen]]
        start[self._operations] = [solver.value(each) for each in variables.start]
        task_start = whole.task_earliest.copy()
        task_start[self._tasks] = [solver.value(each) for each in variables.task_start]
        trips = None
        if tours:
            legs = [leg.number for operation in self._operations for leg in self._routes.legs_into[operation]]
            trips, own = no_trips(len(self._routes.legs)), tours.trips(np.array(solver.response_proto.solution))
            made = own.vehicle != NO_VEHICLE
            for column, values in zip(trips, own, strict=True):
                column[np.array(legs)[made]] = values[made]
        if self._all_work and whole.links:
            return taken_from(self._routes, Decisions(mode, start, task_start, trips))
        unbooked = start > self._last_pin
        unbooked[-1] |= whole.past is not None
        mode[unbooked] = start[unbooked] = -1
        return Decisions(mode, start, task_start, trips)


def _unpinned(step: Operation) -> Operation:
    return replace(step, pin=replace(step.pin, start=None)) if step.pin else step


def _shortest_ways(routes: Routes, fleet: Fleet) -> Ints:
    """From place to place, by way of any at which other trips may begin or end."""
    shop, times = routes.shop, fleet.empty
    steps = shop.operation_count - (shop.past is not None)
    stops = {leg.place for leg in routes.legs if leg.source == OUTSIDE and leg.target < steps}
    for stop in stops.union(shop.mode_machine[: shop.mode_first[steps]].tolist()) - {fleet.nowhere}:
        times = np.minimum(times, times[:, [stop]] + times[stop])
    return times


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
