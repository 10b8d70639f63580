"""The hybrid method on a cluster: each island runs an epoch from the shared archive, and adds to it."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hybridfjsp.cluster.epochs import Epochs, Site
from hybridfjsp.cluster.pool import Pool
from hybridfjsp.heuristics.local.worker import ARCHIVE_SIZE
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.proven import Bounds, Claim
from hybridfjsp.models.search import Outcome, Search
from hybridfjsp.models.ticks.plan import Plan
from hybridfjsp.models.ticks.tick_shop import TickShop

# Few and long, because the lengths of annealing and tabu runs are shares of an epoch.
_EPOCHS = 4
_LONGEST_EPOCH = 120.0
_FIRST_EPOCH = (0.03, 1.0)  # a share of the time limit, and the most seconds: soon there is a plan to lose or show
_OPERATIONS_PER_ARCHIVE = 500_000  # 8 MB on the way to each island


class Visit(NamedTuple):
    plans: Sequence[Plan]
    claims: Sequence[Claim]
    seconds: float | None
    iterations: int | None
    seed: int
    threads: int
    proving: bool


class _NotingBounds(Bounds):
    def __init__(self, shop: TickShop) -> None:
        super().__init__(shop)
        self.noted: list[Claim] = []

    def learn(self, claim: Claim) -> None:
        super().learn(claim)
        self.noted.append(claim)


def run_epoch(site: Site, stopped: threading.Event, visit: Visit) -> tuple[Outcome, list[Claim]]:
    """On a worker. Returns the plans that are new, and what CP-SAT has proven."""
    budget = Budget(visit.seconds, visit.iterations, stopped)
    search = replace(site.search, budget=budget, seed=visit.seed, workers=visit.threads, warm_start=visit.plans)
    bounds = _NotingBounds(search.shop)
    for claim in visit.claims:
        bounds.learn(claim)
    method = replace(site.method, cp_sat=site.method.cp_sat and visit.proving)
    outcome = method.run(replace(search, bounds=bounds))
    known = {plan.values for plan in visit.plans}
    news = [plan for plan in outcome.plans if plan.values not in known or len(search.goal.objectives) == 1]
    return Outcome(news, outcome.evaluations), bounds.noted[len(visit.claims) :]


class Islands(Epochs):
    """An island is a worker with all its threads, or one thread where the result must repeat. One at a time proves."""

    def __init__(self, search: Search, pool: Pool, threads: int) -> None:
        super().__init__(search, pool, threads)
        self._plans, self._claims = list(search.warm_start), list[Claim]()
        self._evaluations = self._started = 0
        self._prover: int | None = None
        self._proven = False
        self._iterations: dict[int, int] = {}  # of each epoch under way, on all its threads together
        self._spent = 0
        self._round: dict[int, tuple[Outcome, list[Claim]]] = {}

    @property
    def finished(self) -> bool:
        return self._proven or self._spent >= (self.search.budget.iterations or np.inf) * self.threads

    def start_on(self, worker: str, free: int) -> None:
        if self.in_rounds:
            self._start_round(worker, free)
            return
        budget, number = self.search.budget, self._started
        iterations = None
        if budget.iterations is not None:
            left = budget.iterations * self.threads - self._spent - sum(self._iterations.values())
            iterations = min(left, -(-budget.iterations // _EPOCHS) * free)
        if iterations is None or iterations > 0:
            self._started += 1
            self._prover = number if self._prover is None else self._prover
            self._start(worker, free, number, self._seconds(), iterations, proving=self._prover == number)

    def _seconds(self) -> float:
        limit, left = self.search.budget.seconds or 0.0, self.search.budget.seconds_left
        if not self._evaluations:
            return min(left, max(0.1, min(limit * _FIRST_EPOCH[0], _FIRST_EPOCH[1])))
        return left / max(1, round(left / min(limit / _EPOCHS, _LONGEST_EPOCH)))

    def _start_round(self, worker: str, free: int) -> None:
        total = self.search.budget.iterations or 0
        if not (self.waiting or self._iterations):
            self.waiting.extend(range(self._started, self._started + self.threads))
            self._started += self.threads
        iterations = min(-(-total // _EPOCHS), total - self._spent // self.threads)
        for _ in range(min(free, len(self.waiting))):
            number = self.waiting.popleft()
            self._start(worker, 1, number, None, iterations, proving=number % self.threads == 0)

    def _start(
        self, worker: str, threads: int, number: int, seconds: float | None, iterations: int | None, *, proving: bool
    ) -> None:
        search = self.search
        size = int(np.clip(_OPERATIONS_PER_ARCHIVE // search.shop.operation_count, 4, ARCHIVE_SIZE))
        seed = int(np.random.SeedSequence([search.seed, number]).generate_state(1)[0] >> 2)  # fits CP-SAT's 31 bits
        visit = Visit(search.goal.thinned(self._plans, size), self._claims, seconds, iterations, seed, threads, proving)
        self._iterations[number] = iterations or 0
        self.pool.start(worker, threads, number, run_epoch, visit)

    def accept(self, number: int, result: tuple[Outcome, list[Claim]]) -> None:
        self.search.tally.see(plan.values for plan in result[0].plans)
        self._round[number] = result
        if not self.in_rounds or len(self._round) == self.threads:
            self._merge()

    def _merge(self) -> None:
        search = self.search
        for number, (outcome, claims) in sorted(self._round.items()):
            found = [*outcome.plans, *self._plans]  # of equal plans the newer stays, so a search can cross a plateau
            self._plans = search.goal.staircase(found) or sorted(found, key=self._excess)[:ARCHIVE_SIZE]
            self._evaluations += max(1, outcome.evaluations)
            self._spent += self._iterations.pop(number)
            self._claims = [*self._claims, *claims]
            self._prover = None if self._prover == number else self._prover
            for claim in claims:
                search.bounds.learn(claim)
        self._round.clear()
        search.bounds.hold_against(self._plans)
        search.tally.iterations = self._spent // self.threads
        self._proven = not search.bounds.open_claims(search.goal, self._plans)

    def _excess(self, plan: Plan) -> float:
        limits = self.search.goal.limits_off_the_axes
        return sum(max(0, value - limit) / (limit + 1) for value, limit in zip(plan.values, limits, strict=True))

    def lose(self, number: int) -> None:
        self._prover = None if self._prover == number else self._prover
        if self.in_rounds:
            super().lose(number)
        else:
            del self._iterations[number]

    def outcome(self) -> Outcome:
        self._merge()
        return Outcome(self._plans, self._evaluations, self.threads)
