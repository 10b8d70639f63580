"""`cp_model`: the exact model of a shop, to change and to solve as one likes."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from numbers import Real

import numpy as np
from ortools.sat.python import cp_model as sat

from hybridfjsp.choosing.limits import checked_limits
from hybridfjsp.models.basics.errors import InputError, NoScheduleError, quoted, suggestion
from hybridfjsp.models.basics.limits import MAX_NUMBER
from hybridfjsp.models.basics.numbers import show, time_units
from hybridfjsp.models.cp.formulation import Formulation
from hybridfjsp.models.cp.horizons import longest_makespan
from hybridfjsp.models.cp.size import LARGEST_MODEL, model_size
from hybridfjsp.models.cp.task_order import MaintenanceConflictError
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.shop.wording import read_duration
from hybridfjsp.models.ticks.plan import MAKESPAN, OBJECTIVES, Values
from hybridfjsp.models.ticks.tick_shop import NEVER, TickShop
from hybridfjsp.solving.open_work import OpenWork
from hybridfjsp.solving.remainder import Remainder
from hybridfjsp.solving.reported import reported_past
from hybridfjsp.solving.request import NOW_IS_MISSING
from hybridfjsp.solving.time_step import Limits, scale_within

TripKey = tuple[str, int, int]  # a job, an operation, and one of its workpieces


class ShopCpModel:
    """A shop's CP-SAT `model`, and its variables. Operations count from 1 along their job, as in a `Schedule`.

    Attributes:
        model: The `CpModel` of OR-Tools. It holds every schedule on the grid of ticks that is complete by `horizon`.
        start, end, interval: By `[job, operation]`, without its setup. Work that has started is not in the model.
        on: By `[job, operation, machine]`: whether it runs there.
        mode: By `[job, operation, machine, speed]`: whether it runs that way.
        task_start: By the number of a maintenance task, from 1.
        uses: By the name of a resource: each interval that may hold it, with its units.
        trip, trip_start, trip_made: With a fleet, by `[job, operation, workpiece]`, where one may need a vehicle. An
            operation's workpieces count from 1: its own job's, then those of its `after`. `trip` is an interval.
        next_trip: By two such keys: whether one vehicle makes the second trip directly after the first.
        makespan, energy, tardiness: The objectives. Unless it is minimised, `energy` may exceed the schedule's.
        horizon: In ticks.
        time_step, energy_step, tardiness_step: What one tick is in the shop's units.
    """

    def __init__(self, work: OpenWork, objective: int, limits: Values, horizon: int) -> None:
        shop, built = work.shop, Formulation(work.shop, horizon)
        self._work, self._built, variables = work, built, built.variables
        self.model, self.horizon = built.model, horizon
        self.time_step, self.energy_step, self.tardiness_step = shop.scale.values((1, 1, 1))
        self.start = dict(zip(work.labels, variables.start, strict=False))
        self.end = dict(zip(work.labels, variables.end, strict=False))
        self.interval = dict(zip(work.labels, variables.running, strict=False))
        self.task_start = {n: start for n, start in zip(work.task_numbers, variables.task_start, strict=True) if n}
        self.uses: dict[str, list[tuple[sat.IntervalVar, int]]] = {pool.name: [] for pool in shop.instance.resources}
        for name, uses in zip(self.uses, built.uses, strict=False):
            self.uses[name] = [(use.interval, use.units) for use in uses]
        self._list_trips()
        self._list_modes()
        self._name_variables()
        self.makespan = variables.makespan
        self.energy, self.tardiness = self._named(built.energy, "energy"), self._named(built.tardiness, "tardiness")
        values = self.makespan, self.energy, self.tardiness
        for value, limit in zip(values, limits, strict=True):
            if limit < NEVER:
                self.model.add(value <= limit)
        self.model.minimize(values[objective])

    def _list_modes(self) -> None:
        shop, variables = self._work.shop, self._built.variables
        self.on: dict[tuple[str, int, str], sat.IntVar] = {}
        self.mode: dict[tuple[str, int, str, str], sat.IntVar] = {}
        for label, visits in zip(self._work.labels, variables.visits_of, strict=False):
            for visit in visits:
                machine = shop.instance.machines[visit.machine].name
                self.on[*label, machine] = visit.present
                self.mode |= {(*label, machine, shop.modes[n].speed): variables.chosen[n] for n in visit.modes}

    def _list_trips(self) -> None:
        links, tours = self._work.shop.links, self._built.tours
        rides, follows = (tours.rides, tours.follows) if tours else ({}, {})
        key: dict[int, TripKey] = {}
        for leg, ride in rides.items():
            assert links
            key[leg] = (*self._work.labels[ride.way.leg.target], leg - int(links.legs.first[ride.way.leg.target]) + 1)
        self.trip = {key[leg]: ride.interval for leg, ride in rides.items()}
        self.trip_start = {key[leg]: ride.start for leg, ride in rides.items()}
        self.trip_made = {key[leg]: ride.made for leg, ride in rides.items()}
        self.next_trip = {(key[before], key[after]): arc for (before, after), arc in follows.items()}

    def _name_variables(self) -> None:
        for name in ("start", "end", "on", "mode", "task_start", "trip_start", "trip_made", "next_trip"):
            for key, variable in getattr(self, name).items():
                shown = f"{name}[{_in_words(key)}]"
                variable.name = f"{variable.name} {shown}".lstrip()  # a machine's only speed is one variable with it

    def _named(self, expression: sat.LinearExpr, name: str) -> sat.IntVar:
        flat = sat.FlatIntExpr(expression)
        most = flat.offset + sum(max(0, c) * max(v.proto.domain) for v, c in zip(flat.vars, flat.coeffs, strict=True))
        variable = self.model.new_int_var(0, min(most, NEVER - 1), name)
        self.model.add(variable == expression)
        return variable

    def ticks(self, time: float | str | timedelta) -> int:
        """A time in the shop's unit, or a length such as "8h", in ticks."""
        length = read_duration(self._work.instance, time)
        ticks, rest = divmod(time_units(length), self._work.shop.scale.time_step)
        if rest:
            raise InputError(
                f"{show(length)} is no multiple of the model's time step, {show(self.time_step)}; "
                f"give cp_model time_step={show(length)}"
            )
        return ticks

    def schedule(self, solved: sat.CpSolver | sat.CpSolverSolutionCallback | Sequence[int]) -> Schedule:
        """The checked schedule of a solver, of a solution callback, or of the values of all variables in order.

        Raises:
            NoScheduleError: The solver has found none.
        """
        answers = isinstance(solved, sat.CpSolver | sat.CpSolverSolutionCallback)
        values = np.array(list(solved.response_proto.solution if answers else solved), np.int64)  # type: ignore[union-attr, arg-type]
        if not len(values):
            raise NoScheduleError("the solver has found no schedule; see the status that its solve returned")
        work, plan = self._work, None
        if len(values) > self.tardiness.index:
            found = self._built.decisions(values)
            if np.array_equal(work.shop.mode_operation[found.mode], np.arange(len(found.start))):
                plan = work.plan(found)
        if plan is None:
            raise InputError("these values are no solution of this model; give the solver that has solved it")
        schedule = work.schedule(plan)
        _, figures = work.check(schedule)
        assert figures is not None
        return replace(schedule, energy_components=figures.energy_components, trips=figures.trips)


def cp_model(
    instance: Instance,
    *,
    objective: str = "makespan",
    max_makespan: float | str | date | timedelta | None = None,
    max_energy: float | None = None,
    max_tardiness: float | str | timedelta | None = None,
    time_step: float | None = None,
) -> ShopCpModel:
    """The model that `exact` solves, for constraints and objectives of your own.

    Args:
        instance: The shop.
        objective: "makespan", "energy" or "tardiness". A later `model.minimize` replaces it.
        max_makespan: The horizon. By default it is long enough for the shop's own rules, but perhaps not for yours.
        max_energy: A limit, as for `solve`.
        max_tardiness: A limit, as for `solve`.
        time_step: A time that must be a whole number of ticks, beside the shop's own times.

    Raises:
        InputError: An option cannot be used, or the model would be too large.
    """
    if not isinstance(instance, Instance):
        raise InputError("cp_model takes an Instance; read a file with hybridfjsp.read(path) first")
    if objective not in OBJECTIVES:
        raise InputError(f"there is no objective {quoted(objective)}; {suggestion(objective, OBJECTIVES)}")
    if objective == "tardiness" and not instance.has_due_dates:
        raise InputError("tardiness is the objective, but no job is due; give some jobs a due date")
    given = dict(zip(OBJECTIVES, (max_makespan, max_energy, max_tardiness), strict=True))
    makespan, energy, tardiness = checked_limits(instance, given, instance.now or 0).values()
    work = _open_work(instance, (makespan, energy, tardiness), time_step)
    limits = work.goal([objective]).limits
    horizon = limits[MAKESPAN] if limits[MAKESPAN] < NEVER else max(0, longest_makespan(work.shop, limits))
    if (size := model_size(work.shop, horizon)) > LARGEST_MODEL:
        shorter = "shorten the horizon with max_makespan or the setting weeks, or " * work.shop.has_calendar
        raise InputError(
            f"the model would have about {size:,} variables, past the limit of {LARGEST_MODEL:,}; "
            f"{shorter}take fewer jobs"
        )
    model = ShopCpModel(work, OBJECTIVES.index(objective), limits, horizon)
    if model.model.validate():
        raise InputError("the numbers are too large for CP-SAT; give a shorter horizon, or times with fewer digits")
    return model


def text_proto(instance: Instance) -> str:
    """The model of the shop's first objective, under a comment that gives the size of its ticks."""
    objective = next((name for name in instance.objectives or () if name in OBJECTIVES), "makespan")
    built = cp_model(instance, objective=objective)
    steps = f"time {built.time_step:.12g}, energy {built.energy_step:.12g}, tardiness {built.tardiness_step:.12g}"
    return f"# CpModelProto that minimises {objective}. In the shop's units, one tick is: {steps}.\n{built.model.proto}"


def _in_words(key: object) -> str:
    return ",".join(map(_in_words, key)) if isinstance(key, tuple) else str(key)


def _open_work(instance: Instance, limits: Limits, time_step: float | None) -> OpenWork:
    if time_step is not None and not (
        isinstance(time_step, Real) and 0 < time_step <= MAX_NUMBER and time_units(time_step)
    ):
        raise InputError(f"time_step is {time_step}; give a time of 0.0001 or more")
    steps: list[float] = [] if time_step is None else [time_step]
    if instance.now is None:
        if instance.progress:
            raise InputError(NOW_IS_MISSING)
        return OpenWork(instance, limits, TickShop(instance, scale_within(instance, limits, steps)))
    try:
        return Remainder(instance, limits, reported_past(instance, time_units(instance.now)), steps)
    except MaintenanceConflictError as conflict:
        raise InputError(f"the shop has no plan: {conflict}") from None
