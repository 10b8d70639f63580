"""Machine weights for the load-balancing bound: the duals of the LP that spreads work evenly.

Any weights of 0 or more give a valid bound, so nothing here needs to be exact.
"""

import numpy as np
from numpy.typing import NDArray

from hybridfjsp.models.bounds.visits import Visits
from hybridfjsp.models.ticks.tick_shop import Ints

Floats = NDArray[np.float64]

_RESOLUTION = 2**40
_MOST_ROUNDS, _LEAST_ROUNDS, _VISITS_IN_ALL_ROUNDS = 60, 12, 2_000_000
_FIRST_STEP, _LAST_STEP = 0.5, 0.01
_MOST_COLUMNS = 900
_NEAR_TIE = 1.3


def load_weights(visits: Visits, lost: Ints) -> list[list[int]]:
    """A few candidates. `lost` is the time in which each machine cannot work."""
    weights = _by_reweighting(visits, lost)
    candidates = [weights, _by_simplex(visits, lost, weights)]
    return [np.rint(w / w.max() * _RESOLUTION).astype(np.int64).tolist() for w in candidates if w.any()]


def _excess(visits: Visits, weights: Floats) -> tuple[Floats, Floats]:
    """By operation, its least weighted time; by visit, its weighted time as a multiple of that."""
    cost = weights[visits.machine] * visits.load + 1e-30
    least = np.minimum.reduceat(cost, visits.first)
    return least, cost / least[visits.operation]


def _by_reweighting(visits: Visits, lost: Ints) -> Floats:
    """Operations lean to their cheapest machines, and machines with more than their share grow dearer."""
    count = visits.shop.machine_count
    weights = best = (np.bincount(visits.machine, minlength=count) > 0).astype(float)
    highest = 0.0
    rounds = min(_MOST_ROUNDS, max(_LEAST_ROUNDS, _VISITS_IN_ALL_ROUNDS // len(visits.load)))
    for step in np.geomspace(_FIRST_STEP, _LAST_STEP, rounds):
        least, excess = _excess(visits, weights)
        level = (least.sum() + weights @ lost) / weights.sum()
        if level > highest:
            best, highest = weights, level
        share = np.exp(np.maximum((1 - excess) * (2 / step), -30))
        share /= np.add.reduceat(share, visits.first)[visits.operation]
        load = np.bincount(visits.machine, share * visits.load, count) + lost
        weights = weights * np.exp(step * np.clip(2 * (load / level - 1), -1, 1))
    return best


def _by_simplex(visits: Visits, lost: Ints, weights: Floats) -> Floats:
    """The LP itself, over the visits that are nearest to being their operation's cheapest."""
    _, excess = _excess(visits, weights)
    ranked = np.lexsort((excess, visits.operation))
    cheapest, rivals = ranked[visits.first], np.delete(ranked, visits.first)
    rivals = rivals[np.argsort(excess[rivals], kind="stable")[:_MOST_COLUMNS]]
    rivals = rivals[excess[rivals] <= _NEAR_TIE]
    if not len(rivals):
        return np.zeros_like(weights)
    from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

    solver = pywraplp.Solver.CreateSolver("GLOP")
    solver.SetSolverSpecificParametersAsString(f"max_number_of_iterations: {2 * _MOST_COLUMNS}")
    level = solver.NumVar(0, solver.infinity(), "")
    loads = np.bincount(visits.machine[cheapest], visits.load[cheapest], len(lost)) + lost
    rows = {m: solver.Constraint(loads[m], solver.infinity()) for m in np.flatnonzero(weights).tolist()}
    for row in rows.values():
        row.SetCoefficient(level, 1)
    operations = {operation: solver.Constraint(0, 1) for operation in np.unique(visits.operation[rivals]).tolist()}
    for rival, operation in zip(rivals.tolist(), visits.operation[rivals].tolist(), strict=True):
        moved = solver.NumVar(0, 1, "")
        operations[operation].SetCoefficient(moved, 1)
        for visit, sign in ((cheapest[operation], 1), (rival, -1)):
            rows[visits.machine.item(visit)].SetCoefficient(moved, sign * visits.load.item(visit))
    solver.Minimize(level)
    duals = np.zeros_like(weights)
    if solver.Solve() == solver.OPTIMAL:
        duals[list(rows)] = [max(0.0, row.dual_value()) for row in rows.values()]
    return duals
