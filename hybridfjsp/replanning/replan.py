"""`replan`: the shop has changed while a plan is being carried out."""

import inspect
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields, replace
from datetime import date, timedelta
from functools import partial
from numbers import Real
from typing import Any

from hybridfjsp.io.saved_plan import EDITED
from hybridfjsp.models.basics.errors import InputError, quoted, warn
from hybridfjsp.models.basics.limits import MAX_NUMBER
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.cp.pins import PinsUnsettledError
from hybridfjsp.models.cp.task_order import MaintenanceConflictError
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.objectives import MOVES, objective_names
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.shop.wording import moment, read_duration
from hybridfjsp.replanning.assumed import assumed_past
from hybridfjsp.replanning.freezing import with_kept_work
from hybridfjsp.replanning.mending import mended
from hybridfjsp.replanning.replanned_work import Keeping, ReplannedWork
from hybridfjsp.solving import solve, solve_work
from hybridfjsp.solving.earlier_plan import EarlierPlan
from hybridfjsp.solving.facts import warn_of_some
from hybridfjsp.solving.reported import reported_past
from hybridfjsp.solving.request import checked_objectives, checked_request
from hybridfjsp.solving.time_step import Limits
from hybridfjsp.validation.completion import completed, valid_layout
from hybridfjsp.validation.rules.figures import compute_figures
from hybridfjsp.validation.rules.layout import Layout, ShopIndex


def replan(
    instance: Instance,
    result: Result,
    now: float | date | str | None = None,
    *,
    schedule: Schedule | None = None,
    freeze: float | str | timedelta | None = None,
    free: bool = False,
    **options: Any,
) -> Result:
    """Plans an edited shop anew. What is done or running at `now` stays, and nothing else starts before then.

    The shop's `progress` says what that is. Without one, the plan in force has happened as far as the edits allow.
    The recommended schedule keeps to the plan in force unless moving clearly pays; `stats` says what a free re-plan
    reaches. An operation moves if its machine or its predecessor there changes.

    Args:
        instance: The shop as it is now, with its rush orders, cancelled jobs and breakdowns. Its start may have moved.
        result: What an earlier solve or re-plan returned.
        now: A time; by default the shop's. In a shop with a start, also a date, "now", or text such as "Tue 10:30":
            the first such from the day on which `result` begins or was re-planned.
        schedule: The plan in force; by default `result.recommended`.
        freeze: A length of time, such as "8h". What the plan in force starts within it keeps its machine and its turn,
            at its planned time or as soon after as it can. Pins win over it.
        free: Whether the objectives alone count. Of equally good plans, the one that moves least is still taken.
        options: Those of `solve`. The objectives are by default those of `result`, unless the shop names new ones.
            One of them may be "moves".
    """
    if not (isinstance(instance, Instance) and isinstance(result, Result) and isinstance(schedule, Schedule | None)):
        raise InputError("replan takes an Instance, then a Result, then the time; its schedule is one of result.front")
    if schedule is None and not result.front:
        raise InputError("the earlier result holds no schedule, so no plan is in force; give the last one that does")
    plan, planned = _in_force(instance, result, result.recommended if schedule is None else schedule)
    present = _present(instance, now, plan.conversion.time(result.now or 0))
    frozen = _checked_freeze(instance, freeze)
    objectives = _objectives(instance, result, options.get("objectives"))
    searched = [name for name in objectives if name != MOVES] or ["tardiness" if instance.has_due_dates else "makespan"]
    given = inspect.signature(solve).bind(instance, **options | {"objectives": searched})
    given.apply_defaults()
    request = replace(checked_request(given.arguments, present / TIME_UNITS), in_force=plan.schedule)
    keeping = Keeping(plan.schedule, objectives, free, _is_unchanged(instance, result.instance))

    _require_certainty(plan, present)
    index = ShopIndex(instance)
    if instance.progress is not None:
        past = reported_past(instance, present, plan)
    else:
        if result.now and present < plan.conversion.moment(time_units(result.now)):
            warn("now is before the time at which the plan in force was re-planned, so work that has started may move")
        past = assumed_past(index, present, plan, planned)
    kept = with_kept_work(index, past, plan, planned, frozen)
    until = (present + frozen) / TIME_UNITS if frozen else None
    return solve_work(partial(_open_work, past=past, kept=kept, keeping=keeping, until=until), request)


def _in_force(instance: Instance, result: Result, schedule: Schedule) -> tuple[EarlierPlan, Layout]:
    """As the edited shop sees it, and laid out in the shop that it was made for."""
    earlier, schedule = mended(result.instance, schedule) if result.method == EDITED else (result.instance, schedule)
    planned = valid_layout(ShopIndex(earlier), schedule, "the plan in force")
    return EarlierPlan(instance, completed(schedule, planned, compute_figures(planned)), earlier), planned


def _objectives(instance: Instance, earlier: Result, asked: str | Sequence[str] | None) -> tuple[str, ...]:
    if asked is None and instance.objectives not in (None, earlier.instance.objectives):
        asked = instance.objectives
    if asked is None:
        asked = [name for name in earlier.objectives if name != "tardiness" or instance.has_due_dates]
        return tuple(asked) or checked_objectives(None, instance)
    return objective_names(asked)


def _is_unchanged(shop: Instance, earlier: Instance) -> bool:
    """Time has gone by, and that is all."""
    names = {field.name for field in fields(Instance)} - {"name", "now", "progress"}
    return all(getattr(shop, name) == getattr(earlier, name) for name in names)


def _open_work(
    instance: Instance, limits: Limits, past: Schedule, kept: Schedule, keeping: Keeping, until: float | None
) -> ReplannedWork:
    """Work that has not started gives way where keeping it leaves no room for pins or maintenance."""
    if (kept.operations, kept.trips) == (past.operations, past.trips):
        return ReplannedWork(instance, limits, past, keeping)
    try:
        work = ReplannedWork(instance, limits, kept, keeping, until)
        work.task_order()
    except (MaintenanceConflictError, PinsUnsettledError) as conflict:
        work = ReplannedWork(instance, limits, past, keeping)
        work.task_order()
        if until:
            warn(f"nothing is frozen, since with the plan frozen until {moment(instance, until)}, {conflict}")
    return work


def _require_certainty(plan: EarlierPlan, now: int) -> None:
    """A doubt does harm only where the plan in force must tell what has been done."""
    old = plan.schedule
    begun = {row.job for row in old.operations if time_units(row.start) < now or row[:2] in old.states}
    doubts = {
        job: f"the operations of job {quoted(job)} have changed, and without ids it is in doubt which are which"
        for job in plan.in_doubt
    }
    if plan.shop.progress is None and (job := next((job for job in doubts if job in begun), None)):
        raise InputError(
            f"{doubts[job]}, and so which have been done; enter what has really happened as progress. Operations "
            "that are numbered 10, 20, 30 from the first plan on can be added and removed freely"
        )
    warn_of_some(f"{doubt}, so they do not keep to the plan in force" for doubt in doubts.values())


def _present(instance: Instance, now: object, last_replanned: float) -> int:
    if now is None and (now := instance.now) is None:
        raise InputError('a re-plan needs to know the time; give "now", as an option or among the shop\'s settings')
    if isinstance(now, str):
        with suppress(ValueError):
            now = float(now)
    if isinstance(now, date | str):
        if instance.clock is None:
            raise InputError(f'now is {quoted(now)}, but the shop has no "start" to count from; give a number')
        since = max(0, last_replanned, instance.now or 0)
        time = instance.clock.read(now, since) if isinstance(now, str) else instance.clock.time(now)
        if time < 0:
            raise InputError(f"now is {now}, before the plan begins on {instance.clock.text(0)}; give a later time")
        now = time
    if not isinstance(now, Real) or not 0 <= float(now) <= MAX_NUMBER:
        raise InputError(f"now is {now}; give a time from 0 to {MAX_NUMBER:,}")
    if instance.progress and instance.now is not None and time_units(instance.now) != time_units(float(now)):
        warn(
            f'the shop\'s "now" is {moment(instance, instance.now)}, but its progress is taken to be as of '
            f"{moment(instance, float(now))}"
        )
    return time_units(float(now))


def _checked_freeze(instance: Instance, freeze: float | str | timedelta | None) -> int:
    length: object = 0 if freeze is None else read_duration(instance, freeze)
    if not isinstance(length, Real) or not 0 <= float(length) <= MAX_NUMBER:
        raise InputError(f'freeze is {freeze}; give a length of time, 0 or more, such as "8h"')
    return time_units(float(length))
