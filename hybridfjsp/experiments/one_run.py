"""One run of one method on one shop, on whichever worker it falls to."""

import pickle
import platform
import threading
import time
import traceback
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from importlib import metadata
from itertools import product
from typing import Any

import numpy as np

from hybridfjsp.checking.validating import complete_layout
from hybridfjsp.cluster.epochs import load
from hybridfjsp.experiments.design import Settings, Shop
from hybridfjsp.experiments.entrants import Entrant, OwnMethod, accepted_options
from hybridfjsp.experiments.indicators import pooled
from hybridfjsp.io import schedule_from_frame
from hybridfjsp.methods import make_method
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.errors import NoScheduleError
from hybridfjsp.models.basics.version import __version__
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.search import Needs, Search
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.solving.open_work import OpenWork
from hybridfjsp.solving.request import checked_front_size
from hybridfjsp.validation.rules.checker import check_schedule
from hybridfjsp.validation.rules.layout import ShopIndex, lay_out

Record = dict[str, Any]


def warm_up(shops: Sequence[Shop], methods: Iterable[str]) -> Sequence[Shop]:
    """Does what the first run would otherwise pay for. The shops are the context of all runs."""
    _versions()
    works = ((OpenWork(shop.instance), shop.objectives) for shop in shops)
    for method, needs in product(methods, {Needs.of(work.shop, work.goal(names)) for work, names in works}):
        load(make_method(method, {}), needs)
    return shops


def perform(
    shops: Sequence[Shop], stopped: threading.Event, shop: int, entrant: Entrant | bytes, settings: Settings
) -> Record:
    """`settings` holds this run's own seed. A failure is a result like any other."""
    record: Record = {"versions": _versions()}
    try:
        unpacked: Entrant = pickle.loads(entrant) if isinstance(entrant, bytes) else entrant
        if unpacked.function is None:
            schedules, effort = _run_built_in(shops[shop], unpacked, settings, stopped)
        else:
            schedules, effort = _run_own(shops[shop], unpacked.function, settings)
        return record | effort | {"points": _checked_points(shops[shop], schedules)}
    except (Exception, SystemExit) as error:
        return record | {"error": f"{type(error).__name__}: {error}", "traceback": traceback.format_exc()}


def _run_built_in(
    shop: Shop, entrant: Entrant, settings: Settings, stopped: threading.Event
) -> tuple[list[Schedule], Record]:
    """The search of `solve`, without the lower bounds that follow it: no indicator needs them."""
    work = OpenWork(shop.instance)
    goal = work.goal(shop.objectives)
    budget = Budget(settings.time_limit, settings.iterations, stopped, settings.evaluation_limit)
    task_order = work.task_order(settings.time_limit)
    search = Search(work.shop, task_order, goal, budget, Bounds(work.shop), settings.seed, settings.threads)
    outcome = make_method(entrant.method, entrant.parameters).run(search)
    effort = {"seconds": round(budget.elapsed, 3), "evaluations": outcome.evaluations}
    plans = goal.thinned(goal.front(work.real(outcome.plans)), checked_front_size(None, shop.instance))
    return list(map(work.schedule, plans)), effort


def _run_own(shop: Shop, function: OwnMethod, settings: Settings) -> tuple[list[Schedule], Record]:
    renamed = {"objectives": shop.objectives, "workers": settings.threads, "evaluations": settings.evaluation_limit}
    options = settings._asdict() | renamed
    began = time.monotonic()
    answer: Any = function(shop.instance, **{name: options[name] for name in accepted_options(function)})
    evaluations = answer.stats.get("evaluations") if isinstance(answer, Result) else None
    if isinstance(answer, Result):
        answer = answer.front
    elif hasattr(answer, "columns") or not isinstance(answer, Iterable):
        answer = [] if answer is None else [answer]
    listed = list(answer)  # a generator does its work here
    effort = {"seconds": round(time.monotonic() - began, 3), "evaluations": evaluations}
    for each in listed:
        if not (isinstance(each, Schedule) or hasattr(each, "columns")):
            raise TypeError(f"the method returned a {type(each).__name__}; return a Result, Schedules or DataFrames")
    return [each if isinstance(each, Schedule) else schedule_from_frame(each, shop.instance) for each in listed], effort


def _checked_points(shop: Shop, schedules: Sequence[Schedule]) -> list[list[float]]:
    """The figures are the rule checker's, whatever the method claims."""
    if not schedules:
        raise NoScheduleError("the method returned no schedule")
    index, points = ShopIndex(shop.instance), []
    for number, schedule in enumerate(schedules, 1):
        if shop.instance.maintenance and not schedule.maintenance:  # the stated energy is of an unknown placement
            layout, claims = complete_layout(shop.instance, schedule), replace(schedule, energy=None)
        else:
            layout, claims = lay_out(index, schedule), schedule
        violations, figures = check_schedule(layout, claims)
        if violations or figures is None:
            raise ValueError(f"schedule {number} is invalid: {violations[0]}")
        points.append([getattr(figures, objective) or 0.0 for objective in shop.objectives])
    front: list[list[float]] = pooled([np.array(points, float)]).tolist()
    return front


@cache
def _versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("numba", "numpy", "ortools")}
    return {"hybridfjsp": __version__, "python": platform.python_version(), **libraries}
