"""`replan`: the shop has changed while a plan is being carried out."""

import inspect
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from numbers import Real
from typing import Any

from hybridfjsp.models.basics.errors import InputError, quoted, warn
from hybridfjsp.models.basics.limits import MAX_NUMBER
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.replanning.remainder import Remainder
from hybridfjsp.replanning.started_work import InForce
from hybridfjsp.solving import solve, solve_work
from hybridfjsp.solving.request import checked_request
from hybridfjsp.validation.completion import completed, valid_layout
from hybridfjsp.validation.rules.figures import compute_figures
from hybridfjsp.validation.rules.layout import ShopIndex


def replan(
    instance: Instance, result: Result, now: float | date | str, *, schedule: Schedule | None = None, **options: Any
) -> Result:
    """Plans an edited shop anew. What started before `now` stays, and nothing else starts before it.

    An operation that new fixed downtime interrupts waits through it if it may pause, and is otherwise done again.
    Among equally good plans, the one nearest to the plan in force is taken.

    Args:
        instance: The shop as it is now, with its rush orders, cancelled jobs and breakdowns.
        result: What an earlier solve or re-plan returned.
        now: A time. In a shop with a start, also a date, or text such as "Tue 10:30": the first such from
            the day on which `result` begins or was re-planned.
        schedule: The plan in force; by default `result.recommended`.
        options: Those of `solve`. The objectives are by default those of `result`.
    """
    if not (isinstance(instance, Instance) and isinstance(result, Result) and isinstance(schedule, Schedule | None)):
        raise InputError("replan takes an Instance, then a Result, then the time; its schedule is one of result.front")
    if schedule is None and not result.front:
        raise InputError("the earlier result holds no schedule, so no plan is in force; give the last one that does")
    earlier = result.instance
    if earlier.clock and instance.clock and earlier.clock != instance.clock:
        kept = f"{earlier.clock.text(0)}, in {earlier.units.time}"
        raise InputError(f"the plan in force counts time from {kept}; keep that start and unit in the edited shop")
    chosen = result.recommended if schedule is None else schedule
    layout = valid_layout(ShopIndex(earlier), chosen, "the plan in force")
    present = _present(instance, now, result.now or 0)
    if present < (result.now or 0):
        warn("now is before the time at which the plan in force was re-planned, so work that has started may move")
    in_force = InForce(earlier, completed(chosen, layout, compute_figures(layout)), time_units(present))
    if options.get("objectives") is None:
        options["objectives"] = [
            name for name in result.objectives if name != "tardiness" or instance.has_due_dates
        ] or None
    given = inspect.signature(solve).bind(instance, **options)
    given.apply_defaults()
    request = replace(checked_request(given.arguments), now=in_force.now / TIME_UNITS)
    return solve_work(partial(Remainder, in_force=in_force), request)


def _present(instance: Instance, now: object, last_replanned: float) -> float:
    if isinstance(now, str):
        with suppress(ValueError):
            now = float(now)
    if isinstance(now, date | str):
        if instance.clock is None:
            raise InputError(f'now is {quoted(now)}, but the shop has no "start" to count from; give a number')
        time = instance.clock.read(now, last_replanned) if isinstance(now, str) else instance.clock.time(now)
        if time < 0:
            raise InputError(f"now is {now}, before the plan begins on {instance.clock.text(0)}; give a later time")
        now = time
    if not isinstance(now, Real) or not 0 <= float(now) <= MAX_NUMBER:
        raise InputError(f"now is {now}; give a time from 0 to {MAX_NUMBER:,}")
    return float(now)
