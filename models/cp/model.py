"""The CP-SAT model of a shop: built once, then copied for each question that is put to it."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.errors import InputWarning
from hybridfjsp.models.calendar.open_time import Span
from hybridfjsp.models.cp.fine_ticks import WITH_ORDERS
from hybridfjsp.models.cp.fleet import soonest
from hybridfjsp.models.cp.formulation import Formulation
from hybridfjsp.models.cp.running import hint_solution, run_solver, solved
from hybridfjsp.models.cp.size import largest_sum
from hybridfjsp.models.ticks.links import Trips
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, Plan, Values
from hybridfjsp.models.ticks.tick_shop import NEVER, Decisions, Ints, TickShop

_QUICK = {"cp_model_probing_level": 0, "symmetry_level": 0, "max_presolve_iterations": 1}
_WITH_SHIFTS = {"cp_model_probing_level": 0}  # probing takes time in the square of the number of shifts
# The linear relaxation knows little of links, and makes the search for a short plan several times slower.
_WITHOUT_RELAXATION = {
    "linearization_level": 0,
    "subsolvers": ["no_lp", "default_lp", "quick_restart_no_lp", "max_lp", "quick_restart", "objective_lb_search"],
}
_SECONDS_AFTER_CTRL_C = 1.0


class Answer(NamedTuple):
    """The best plan found, if any, and a lower bound on the objective: NEVER if no plan is within the limits."""

    plan: Plan | None
    bound: int


class ShopModel:
    """Holds every schedule that starts on the grid of ticks, and has a makespan from `least_makespan` to `horizon`.

    With a calendar its size grows with the horizon; see `model_size`. `spans` confine each operation.
    """

    def __init__(
        self, shop: TickShop, horizon: int, least_makespan: int = 0, spans: Sequence[Span] = (), *, orders: bool = False
    ) -> None:
        self.shop, self.horizon = shop, horizon
        self._least_makespan, self._spans, self._orders = least_makespan, spans, orders
        self._has_shifts = any(each.work.repeating for calendars in shop.calendars_on for each in calendars)
        self._largest_sum = largest_sum(shop, horizon)
        self._parameters: dict[str, Any] = _WITH_SHIFTS if self._has_shifts else {}
        self._shorter: ShopModel | None = None

    @cached_property
    def _built(self) -> Formulation:
        return Formulation(self.shop, self.horizon, self._least_makespan, self._spans, orders=self._orders)

    def build(self) -> "ShopModel":
        """Ahead of the first question, so that it costs no question its time and threads can share the model."""
        _ = self._built
        return self

    def minimise(
        self,
        objective: int,
        limits: Values,
        budget: Budget,
        hint: Plan | None = None,
        workers: int = 1,
        seed: int = 0,
    ) -> Answer:
        """`hint` must be within the limits; it becomes the first solution."""
        minds_energy = objective == ENERGY or limits[ENERGY] < NEVER
        model, expressions = self._within(limits, minds_energy), self._built.objectives
        model.minimize(expressions[objective])
        if hint is not None:
            self._hint(model, hint, budget)
        own = _WITHOUT_RELAXATION if self.shop.links and objective == MAKESPAN and not minds_energy else None
        solver, status = self._run(model, budget, workers, seed, own, minds_energy=minds_energy)
        if status == cp_model.INFEASIBLE:
            return Answer(None, NEVER)
        if status == cp_model.UNKNOWN:
            return Answer(None, _integer_bound(solver))
        exact = status == cp_model.OPTIMAL and objective == ENERGY
        plan = self._plan(solver) if exact else self._evaluated(solver, budget)
        return Answer(
            plan, solver.value(expressions[objective]) if status == cp_model.OPTIMAL else _integer_bound(solver)
        )

    def answer(
        self,
        question: Callable[[cp_model.CpModel, Formulation], cp_model.LinearExpr | None],
        limits: Values,
        hint: Plan | None,
        budget: Budget,
        workers: int = 1,
        seed: int = 0,
        parameters: Mapping[str, object] | None = None,
    ) -> tuple[Plan | None, bool]:
        """The question adds to the model, and returns what to minimise, if anything. True if the answer is proven."""
        minds_energy = limits[ENERGY] < NEVER
        model = self._within(limits, minds_energy)
        if (objective := question(model, self._built)) is not None:
            model.minimize(objective)
        if hint is not None:
            self._hint(model, hint, budget)
        solver, status = self._run(model, budget, workers, seed, parameters, minds_energy=minds_energy)
        plan = self._evaluated(solver, budget) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
        return plan, status == cp_model.INFEASIBLE or (status == cp_model.OPTIMAL and plan is not None)

    def nearest(self, former: Decisions, limits: Values, hint: Plan, budget: Budget, workers: int) -> Plan | None:
        """A plan within the limits in which as many operations as possible keep their mode, and their start too.

        With shifts it is looked for only up to twice the hint's makespan.
        """
        model = self
        if self._has_shifts and (reach := 2 * hint.makespan) < self.horizon:
            if self._shorter is None or self._shorter.horizon < hint.makespan:
                self._shorter = ShopModel(self.shop, reach, self._least_makespan)
            model = self._shorter
        try:
            return model.answer(partial(_differences, former), limits, hint, budget, workers)[0]
        except OverflowError:
            warn_of_overflow()
            return None

    def _run(
        self,
        model: cp_model.CpModel,
        budget: Budget,
        workers: int,
        seed: int,
        own: Mapping[str, object] | None,
        *,
        minds_energy: bool,
    ) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
        parameters = (
            self._parameters | (WITH_ORDERS if minds_energy and self._built.needs_orders else {}) | dict(own or {})
        )
        return run_solver(model, budget, workers, seed, self._largest_sum, **parameters)

    def _within(self, limits: Values, minds_energy: bool) -> cp_model.CpModel:
        model = (self._built.model if minds_energy else self._built.without_energy).clone()
        for expression, limit in zip(self._built.objectives, limits, strict=True):
            if limit < NEVER:
                model.add(expression <= limit)
        return model

    def evaluate(
        self,
        mode: Ints,
        start: Ints,
        task_start: Ints,
        budget: Budget,
        end: Sequence[int] = (),
        trips: Trips | None = None,
    ) -> Plan | None:
        """The plan with these decisions and its true objectives, or None if it breaks a rule or has other ends.

        Without `trips`, a fleet makes the most frugal tours. Raises `TimeoutError` if the budget ends first.
        """
        model = self._built.model.clone()
        for variable, value in zip(self._built.variables.end, end, strict=False):
            model.add(variable == value)
        model.minimize(self._built.energy)
        solver = self._fixed(model, Decisions(mode, start, task_start, trips), budget)
        return None if solver is None else self._plan(solver)

    def _fixed(self, model: cp_model.CpModel, decisions: Decisions, budget: Budget) -> cp_model.CpSolver | None:
        variables, (mode, start, task_start, trips) = self._built.variables, decisions
        if self._built.tours and trips:
            self._built.tours.fix(model, trips)
        model.add_bool_and(variables.chosen[index] for index in mode.tolist())
        for variable, value in zip(variables.start + variables.task_start, [*start, *task_start], strict=True):
            model.add(variable == int(value))
        return solved(model, budget, self._largest_sum, **_QUICK)

    def _hint(self, model: cp_model.CpModel, plan: Plan, budget: Budget) -> None:
        """Only a complete hint is taken as a solution, so the solver itself works out the auxiliary variables."""
        try:
            solver = self._fixed(model.clone(), Decisions(plan.mode, plan.start, plan.task_start, plan.trips), budget)
        except TimeoutError:
            return
        if solver is not None:
            hint_solution(model, solver)

    def _decisions(self, solver: cp_model.CpSolver) -> Decisions:
        found = self._built.decisions(np.array(solver.response_proto.solution, np.int64))
        return found._replace(trips=found.trips and soonest(self.shop, found.mode, found.start, found.trips))

    def _plan(self, solver: cp_model.CpSolver) -> Plan:
        """The solver must have minimised energy."""
        mode, start, task_start, trips = self._decisions(solver)
        makespan, energy, tardiness = map(solver.value, self._built.objectives)
        return Plan(mode, start, task_start, makespan, energy, tardiness, trips)

    def _evaluated(self, solver: cp_model.CpSolver, budget: Budget) -> Plan | None:
        """A plan that has been found is worth overrunning the budget for, though after Ctrl-C only by a moment."""
        found = self._decisions(solver)
        for seconds, cancelled in ((None, budget.cancelled), (_SECONDS_AFTER_CTRL_C, None)):
            with suppress(TimeoutError):
                plan = self.evaluate(
                    found.mode, found.start, found.task_start, Budget(seconds, None, cancelled), (), found.trips
                )
                if plan is None:
                    raise RuntimeError("CP-SAT rejects its own solution")
                return plan
        return None


def _differences(former: Decisions, model: cp_model.CpModel, built: Formulation) -> cp_model.LinearExpr:
    """Falls with each mode, start and step of a tour that is kept. An operation's start counts twice."""
    variables, kept = built.variables, []
    for operation in np.flatnonzero(former.mode >= 0).tolist():
        mode, start = int(former.mode[operation]), int(former.start[operation])
        stays = model.new_bool_var("")
        model.add(variables.start[operation] == start).only_enforce_if(stays)
        model.add_implication(stays, variables.chosen[mode])
        kept += [stays, stays, variables.chosen[mode]]
    for task, start in enumerate(former.task_start.tolist()):
        kept.append(model.new_bool_var(""))
        model.add(variables.task_start[task] == start).only_enforce_if(kept[-1])
    if built.tours and former.trips:
        kept += [arc for arc in built.tours.arcs_of(former.trips) if arc is not None]
    return -cp_model.LinearExpr.sum(kept)


def warn_of_overflow() -> None:
    """Always from this line, so that Python shows it once."""
    warnings.warn(
        "the shop's numbers are too large for CP-SAT, so the plans are those of the local search; "
        "for proofs, give times and powers with fewer digits",
        InputWarning,
        stacklevel=1,
    )


def _integer_bound(solver: cp_model.CpSolver) -> int:
    """The bound is reported as a float, so it is lowered by more than rounding can have raised it."""
    bound = solver.best_objective_bound
    return int(bound * (1 - 1e-14) + 1e-3) if 0 < bound < NEVER else 0
