"""pymoo's NSGA-II as a peer: its own operators on random keys, with our compiled decoder to keep the test fair."""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

import hybridfjsp as hf
from hybridfjsp.heuristics.plans.decoder import GENE, decode, decode_plan, new_timetable
from hybridfjsp.heuristics.plans.packed import pack_shop
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.task_order import order_tasks
from hybridfjsp.models.ticks.plan import Goal
from hybridfjsp.models.ticks.tick_shop import TickShop


class RandomKeys(Problem):
    """One key an operation for the sequence, and one for its mode."""

    def __init__(self, shop: TickShop) -> None:
        super().__init__(n_var=2 * shop.operation_count, n_obj=2, xl=0.0, xu=1.0 - 1e-9)
        self.shop, self.packed = shop, pack_shop(shop, order_tasks(shop, Budget(10)))
        self.timetable = new_timetable(self.packed)

    def chromosome(self, keys: np.ndarray) -> np.ndarray:
        shop, firsts = self.shop, self.packed.option_first_mode
        order, choice = np.split(keys, 2)
        mode = shop.mode_first[:-1] + (choice * np.diff(shop.mode_first)).astype(int)
        option = np.searchsorted(firsts, mode, "right") - 1
        return np.array([shop.operation_job[np.argsort(order)], option, mode - firsts[option]], GENE)

    def _evaluate(self, population: np.ndarray, out: dict, *_: object, **__: object) -> None:
        out["F"] = np.array(
            [decode(self.packed, self.chromosome(keys), self.timetable)[:2] for keys in population], float
        )


def solve(instance: hf.Instance, seconds: float, seed: int) -> list[hf.Schedule]:
    problem = RandomKeys(TickShop(instance))
    decode_plan(problem.packed, problem.chromosome(np.zeros(problem.n_var)))  # compilation is not timed
    found = minimize(problem, NSGA2(pop_size=100), TimeBasedTermination(seconds), seed=seed)
    plans = (decode_plan(problem.packed, problem.chromosome(keys)) for keys in np.atleast_2d(found.X))
    return [plan.to_schedule(problem.shop) for plan in Goal().staircase(plans)]
