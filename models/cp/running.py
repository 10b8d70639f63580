"""Runs CP-SAT within a budget, so that Ctrl-C stops it and leaves Python alive."""

from concurrent.futures import ThreadPoolExecutor, wait
from math import inf

from ortools.sat.python import cp_model

from hybridfjsp.models.basics.budget import Budget

_WORK_PER_ITERATION = 0.002  # in CP-SAT's deterministic seconds


def run_solver(
    model: cp_model.CpModel,
    budget: Budget,
    workers: int = 1,
    seed: int = 0,
    largest_sum: float = inf,
    **parameters: object,
) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
    """With a budget of iterations alone, the run repeats exactly: one worker, and a limit on work and not on time.

    `largest_sum` bounds the sum of the coefficients of any constraint. Raises `OverflowError` if 64 bits are too few.
    """
    solver = cp_model.CpSolver()
    solver.parameters.catch_sigint_signal = False  # its handler would let the next Ctrl-C kill the process
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.num_workers = 1 if budget.seconds is None else workers
    solver.parameters.max_time_in_seconds = budget.seconds_left
    if budget.iterations is not None:
        solver.parameters.max_deterministic_time = budget.iterations * _WORK_PER_ITERATION
    if largest_sum >= 2**31:  # this step of presolve sums in 32 bits: github.com/google/or-tools/issues/5293
        solver.parameters.presolve_inclusion_work_limit = 0
    for name, value in parameters.items():
        if isinstance(value, list):
            getattr(solver.parameters, name).extend(value)
        else:
            setattr(solver.parameters, name, value)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model)
        try:
            while budget.seconds_left > 0 and not running.done():
                wait([running], 0.02)
        finally:
            while not running.done():
                solver.stop_search()  # repeated, because a call before the solve begins is ignored
                wait([running], 0.005)
    if running.result() == cp_model.MODEL_INVALID:
        raise OverflowError(f"CP-SAT cannot hold this shop's numbers: {model.validate()[:200]}")
    return solver, running.result()


def solved(
    model: cp_model.CpModel, budget: Budget, largest_sum: float = inf, **parameters: object
) -> cp_model.CpSolver | None:
    """On one worker. None if the model has no solution. Raises `TimeoutError` unless that or its optimum is proven."""
    solver, status = run_solver(model, budget, 1, 0, largest_sum, **parameters)
    if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        raise TimeoutError
    return solver if status == cp_model.OPTIMAL else None


def hint_solution(model: cp_model.CpModel, solver: cp_model.CpSolver) -> None:
    """The solver has solved a model with the same variables."""
    model.proto.solution_hint.vars.extend(range(len(model.proto.variables)))
    model.proto.solution_hint.values.extend(solver.response_proto.solution)
