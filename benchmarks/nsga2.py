"""Our NSGA-II against pymoo's, with the same operators, decoder and evaluations: python -m benchmarks.nsga2"""

import argparse
from statistics import fmean

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from scipy.stats import mannwhitneyu

from benchmarks import generated
from benchmarks.generated import hypervolume_ratio, reference_front
from hybridfjsp.experiments.indicators import pooled
from hybridfjsp.experiments.rank_tests import holm
from hybridfjsp.heuristics.kernels.compiling import kernel
from hybridfjsp.heuristics.plans.decoder import GENE, decode
from hybridfjsp.heuristics.plans.packed import pack_shop
from hybridfjsp.heuristics.wolves import operators
from hybridfjsp.heuristics.wolves.nsga2 import Nsga2
from hybridfjsp.heuristics.wolves.pack import EVALUATIONS, new_pack, populate
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.task_order import order_tasks
from hybridfjsp.models.ticks.plan import Goal
from hybridfjsp.models.ticks.tick_shop import TickShop

OURS = Nsga2()
cross, mutate = kernel(operators.cross), kernel(operators.mutate)


class Shop(Problem):
    """A variable is a gene. `pack` holds the first population, and the operators' working arrays."""

    def __init__(self, shop: TickShop, seed: int) -> None:
        super().__init__(n_var=3 * shop.operation_count, n_obj=2)
        self.packed = pack_shop(shop, order_tasks(shop, Budget(10)))
        self.pack = new_pack(self.packed, Goal(), OURS.population, seed)
        populate(self.packed, self.pack, 1.0, 0)

    def _evaluate(self, population: np.ndarray, out: dict, *_: object, **__: object) -> None:
        values = [decode(self.packed, wolf, self.pack.timetable)[:2] for wolf in chromosomes(population)]
        out["F"] = np.array(values, float)


class OurCrossover(Crossover):
    def _do(self, problem: Shop, parents: np.ndarray, **_: object) -> np.ndarray:
        pack, children = problem.pack, np.empty_like(chromosomes(parents))
        for four in zip(*chromosomes(parents), *children, strict=True):
            cross(pack.random, *four, pack.job_marks, pack.spare_genes)
        return children.reshape(parents.shape)


class OurMutation(Mutation):
    def _do(self, problem: Shop, population: np.ndarray, **_: object) -> np.ndarray:
        mutants = chromosomes(population)
        for wolf in mutants:
            mutate(problem.packed, problem.pack.random, wolf, problem.pack.machine_marks)
        return mutants.reshape(population.shape)


def chromosomes(variables: np.ndarray) -> np.ndarray:
    return np.array(variables, GENE, order="C").reshape(*variables.shape[:-1], 3, -1)


def ours(problem: Shop, generations: int) -> tuple[np.ndarray, int]:
    """The last population and not the archive, since pymoo keeps none."""
    pack = problem.pack
    OURS.advance(problem.packed, pack, generations, 0)
    return pack.score[pack.rows[: pack.size]], int(pack.tally[EVALUATIONS])


def theirs(problem: Shop, generations: int, seed: int, without_copies: bool) -> tuple[np.ndarray, int]:
    algorithm = NSGA2(
        pop_size=OURS.population,
        sampling=problem.pack.genes[: OURS.population].reshape(OURS.population, -1),
        crossover=OurCrossover(2, 2, prob=OURS.crossover_rate),
        mutation=OurMutation(prob=OURS.mutation_rate),
        eliminate_duplicates=without_copies,
    )
    found = minimize(problem, algorithm, ("n_eval", OURS.population * (generations + 1)), seed=seed)
    return found.F, found.algorithm.evaluator.n_eval


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shops", nargs="+", default=["g60", "g90", "g240"], choices=generated.SHOPS)
    parser.add_argument("--seeds", type=int, default=8)
    parser.add_argument("--generations", type=int, default=100)
    arguments = parser.parse_args()
    generations, rows = arguments.generations, []
    for name in arguments.shops:
        shop, reference = TickShop(generated.shop(name)), reference_front(name)

        def ratio(ticks: np.ndarray, evaluations: int, shop: TickShop = shop, best: list = reference) -> float:
            assert evaluations == OURS.population * (generations + 1)
            return hypervolume_ratio([[shop.scale.time(m), shop.scale.energy(e)] for m, e in pooled([ticks])], best)

        seeds = range(arguments.seeds)
        own = [ratio(*ours(Shop(shop, seed), generations)) for seed in seeds]
        for without_copies in (False, True):
            peer = [ratio(*theirs(Shop(shop, seed), generations, seed, without_copies)) for seed in seeds]
            rows.append((name, without_copies, fmean(own), fmean(peer), mannwhitneyu(own, peer).pvalue))
    print(
        f"Mean hypervolume ratio of {arguments.seeds} seeds after {OURS.population * (generations + 1):,} evaluations"
    )
    print(
        "\n| shop | pymoo's eliminate_duplicates | ours | pymoo | Mann-Whitney p | Holm p |\n|---|---|---|---|---|---|"
    )
    for (name, without_copies, own, peer, p), corrected in zip(rows, holm([row[-1] for row in rows]), strict=True):
        print(f"| {name} | {without_copies} | {own:.3f} | {peer:.3f} | {p:.2g} | {corrected:.2g} |")


if __name__ == "__main__":
    main()
