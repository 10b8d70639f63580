"""`solve`: a shop goes in, a checked front comes out."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from hybridfjsp.choosing.choice import NO_JOB_IS_DUE, checked_weights
from hybridfjsp.cluster import on_cluster
from hybridfjsp.heuristics.kernels.compiling import on_compilation
from hybridfjsp.methods import DEFAULT_METHOD, make_method
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.cp.task_order import MaintenanceConflictError
from hybridfjsp.models.search import Method, Needs, Search
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.replanning.remainder import Remainder
from hybridfjsp.solving import request as options
from hybridfjsp.solving.assembling import assemble, empty_result, search_budget
from hybridfjsp.solving.no_plan import why_no_plan
from hybridfjsp.solving.open_work import OpenWork
from hybridfjsp.solving.warm_start import Replanning, checked_warm_start, compile_decoder, warm_plans
from hybridfjsp.solving.watching import Interrupted, Progress, Watcher, await_result, in_background

__all__ = ["Interrupted", "Progress", "solve"]


def solve(
    instance: Instance,
    *,
    method: str = DEFAULT_METHOD,
    objectives: str | Sequence[str] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    max_makespan: float | None = None,
    max_energy: float | None = None,
    max_tardiness: float | None = None,
    weights: Sequence[float] | None = None,
    front_size: int | None = None,
    warm_start: Result | Schedule | None = None,
    cluster: str | None = None,
    parameters: Mapping[str, object] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Searches for the best schedules of a shop. Each has passed the rule checker before it is returned.

    Args:
        instance: The shop.
        method: The name of the method.
        objectives: One or two of "makespan", "energy" and "tardiness". By default the first two, or makespan where
            nothing draws power.
        time_limit: Seconds for model building and search; 10 unless `iterations` is given.
        iterations: A budget of work. Without a time limit, one seed gives one result.
        seed: The seed of all random choices.
        workers: Threads; by default one a core.
        max_makespan: No longer schedule is returned.
        max_energy: No schedule with more energy is returned.
        max_tardiness: No schedule with more total tardiness is returned; 0 means that no job is late.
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
    if not isinstance(instance, Instance):
        raise InputError("solve takes an Instance; read a file with hybridfjsp.read(path) first")
    if max_tardiness is not None and not instance.has_due_dates:
        raise InputError(NO_JOB_IS_DUE)
    request = options.Request(
        instance=instance,
        method=method,
        objectives=options.checked_objectives(objectives, instance),
        time_limit=options.checked_time_limit(time_limit, iterations),
        iterations=None if iterations is None else options.checked_count("iterations", iterations),
        seed=options.checked_count("the seed", seed, least=0),
        workers=options.checked_workers(workers),
        max_makespan=options.checked_amount("the limit on makespan", max_makespan),
        max_energy=options.checked_amount("the limit on energy", max_energy),
        max_tardiness=options.checked_amount("the limit on tardiness", max_tardiness),
        warm_start=checked_warm_start(warm_start, instance.operation_count),
        in_force=warm_start.in_force if isinstance(warm_start, Replanning) else None,
        weights=None if weights is None else checked_weights(weights),
        front_size=options.checked_front_size(front_size, instance),
    )
    with on_cluster(make_method(method, parameters or {}), cluster) as searcher:
        return _solve(request, searcher, progress or (lambda _: None))


def _solve(request: options.Request, method: Method, report: Callable[[Progress], None]) -> Result:
    try:
        shop, limits = request.instance, request.limits
        work = Remainder(shop, limits, request.in_force) if request.in_force else OpenWork(shop, limits)
        goal = work.goal(request.objectives)
        needs = Needs.of(work.shop, goal)
        _compile(partial(method.compile, needs), report)
        if request.warm_start or request.in_force:
            _compile(partial(compile_decoder, needs), report)
        budget = search_budget(request)
        task_order = work.task_order(request.time_limit)
    except MaintenanceConflictError as conflict:
        return empty_result(request, str(conflict), infeasible=True)
    except TimeoutError:
        return empty_result(request, "no order of the maintenance tasks was found in time; widen their windows")
    search = Search(work.shop, task_order, goal, budget, Bounds(work.shop), request.seed, request.workers)
    if not search.bounds.open_claims(search.goal, []):
        return empty_result(request, why_no_plan(request, search, []), infeasible=True)
    given = [*([work.in_force] if isinstance(work, Remainder) else []), *request.warm_start]
    search = replace(search, warm_start=list(warm_plans(work, task_order, given)))
    watcher = Watcher(search, report)
    result = watcher.run(lambda: assemble(request, work, search, method.run(search)))
    result = replace(result, history=watcher.history)
    if watcher.interrupted:
        raise Interrupted(result)
    return result


def _compile(load_kernels: Callable[[], None], report: Callable[[Progress], None]) -> None:
    compiling = threading.Event()
    with on_compilation(compiling.set):
        await_result(in_background(load_kernels), lambda: report(Progress("compiling")) if compiling.is_set() else None)
