"""`solve`: a shop goes in, a checked front comes out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from hybridfjsp.choosing.gaps import summer_time_in_words
from hybridfjsp.choosing.limits import Deadline, Length
from hybridfjsp.cluster import on_cluster
from hybridfjsp.heuristics.kernels.compiling import on_compilation
from hybridfjsp.heuristics.pricing.bounding import compile_pricing
from hybridfjsp.methods import DEFAULT_METHOD, make_method
from hybridfjsp.models.basics.errors import warn
from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.cp.pins import PinsUnsettledError
from hybridfjsp.models.cp.task_order import MaintenanceConflictError
from hybridfjsp.models.search import Needs, Search
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.shop.wording import moment
from hybridfjsp.solving.assembling import assemble, empty_result, search_budget
from hybridfjsp.solving.no_plan import why_no_plan
from hybridfjsp.solving.open_work import OpenWork
from hybridfjsp.solving.remainder import Remainder
from hybridfjsp.solving.reported import reported_past
from hybridfjsp.solving.request import Request, checked_request
from hybridfjsp.solving.time_step import Limits
from hybridfjsp.solving.warm_start import compile_decoder, warm_plans
from hybridfjsp.solving.watching import Interrupted, Progress, Watcher, await_result, in_background

__all__ = ["Interrupted", "Progress", "solve", "solve_work"]


def solve(
    instance: Instance,
    *,
    method: str = DEFAULT_METHOD,
    objectives: str | Sequence[str] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    max_makespan: Deadline | None = None,
    max_energy: float | None = None,
    max_tardiness: Length | None = None,
    weights: Sequence[float] | None = None,
    front_size: int | None = None,
    warm_start: Result | Schedule | None = None,
    cluster: str | None = None,
    parameters: Mapping[str, object] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Searches for the best schedules of a shop. Each has passed the rule checker before it is returned.

    Args:
        instance: The shop. If it has a `now`, its progress is fact, and nothing else starts before then.
        method: The name of the method.
        objectives: One or two of "makespan", "energy" and "tardiness". By default the first two, or makespan where
            nothing draws power.
        time_limit: Seconds for model building and search; 10 unless `iterations` is given.
        iterations: A budget of work. Without a time limit, one seed gives one result.
        seed: The seed of all random choices.
        workers: Threads; by default one a core.
        max_makespan: No longer schedule is returned. It may be a length such as "5 d", or the date by which to end.
        max_energy: No schedule with more energy is returned.
        max_tardiness: No schedule with more total tardiness, such as "8h", is returned; 0 means that no job is late.
        weights: How much each objective counts in the choice of `Result.recommended`.
        front_size: The most schedules to return; by default 100, and fewer above 1,000 operations. A complete,
            proven front is never thinned.
        warm_start: Schedules to begin from. The shop may have changed since they were made.
        cluster: The address of a Dask scheduler. All its workers then search, in place of `workers`.
        parameters: The method's own, such as `{"population": 50, "jaya": False}` for "imod-gwo".
        progress: Called on the caller's thread, about 20 times a second.

    Raises:
        InputError: An option cannot be used.
        Interrupted: Ctrl-C was pressed; its `result` is the best front so far.
    """
    request = checked_request(locals())
    if request.now is None:
        return solve_work(OpenWork, request)
    return solve_work(partial(Remainder, settled=reported_past(instance, time_units(request.now))), request)


def solve_work(open_work: Callable[[Instance, Limits], OpenWork], request: Request) -> Result:
    with on_cluster(make_method(request.method, request.parameters), request.cluster) as method:
        try:
            work = open_work(request.instance, request.limits)
            goal = work.goal(request.objectives)
            needs = Needs.of(work.shop, goal, search_budget(request, work).seconds)
            given = [*work.in_force, *request.warm_start]
            decoder = [partial(compile_decoder, needs)] if given else []
            _compile(request, partial(method.compile, needs), compile_pricing, partial(work.compile, needs), *decoder)
            budget = search_budget(request, work)
            task_order = work.task_order(request.time_limit, given)
        except MaintenanceConflictError as conflict:
            return empty_result(request, str(conflict), infeasible=True)
        except PinsUnsettledError as doubt:
            return empty_result(request, str(doubt))
        except TimeoutError:
            return empty_result(request, "no order of the maintenance tasks was found in time; widen their windows")
        search = Search(work.shop, task_order, goal, budget, Bounds(work.shop), request.seed, request.workers)
        if not search.bounds.open_claims(search.goal, []):
            return _as_frozen(
                empty_result(request, why_no_plan(request, search, []), infeasible=True), work.frozen_until
            )
        search = replace(search, warm_start=list(warm_plans(work, task_order, given)))
        watcher = Watcher(search, request.progress)
        result = watcher.run(
            lambda: work.concluded(request, search, assemble(request, work, search, method.run(search)))
        )
    result = _as_frozen(replace(result, history=watcher.history), work.frozen_until)
    for caveat in summer_time_in_words(result):
        warn(caveat)
    if watcher.interrupted:
        raise Interrupted(result)
    return result


def _as_frozen(result: Result, until: float | None) -> Result:
    """All that a result claims holds only for plans that keep the frozen work."""
    if until is None:
        return result
    reason = result.reason and f"with the plan frozen until {moment(result.instance, until)}, {result.reason}"
    return replace(result, stats={**result.stats, "freeze": until}, reason=reason)


def _compile(request: Request, *loaders: Callable[[], None]) -> None:
    begun: list[None] = []

    def look() -> None:
        if begun:
            request.progress(Progress("compiling", compiled=len(begun) - 1))

    with on_compilation(lambda: begun.append(None)):
        for load in loaders:
            await_result(in_background(load), look)
