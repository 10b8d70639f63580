"""Settles the gaps of a small shop's front a stretch at a time: is there any plan in any of these gaps?

One "no" for twenty gaps costs little more than for one, since the same conflicts rule them all out. What costs is each
"yes", after which the solver starts afresh. So the gaps are first filled by cheap questions: with the modes of one
plan, which finds its best orders and starts, and then with the modes of the stretch's plans mixed.
"""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, LinearExpr

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.proven import Claim
from hybridfjsp.models.cp.fine_ticks import WITH_ORDERS
from hybridfjsp.models.cp.formulation import Formulation
from hybridfjsp.models.cp.horizons import longest_makespan
from hybridfjsp.models.cp.model import ShopModel
from hybridfjsp.models.cp.size import model_size
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.plan import Plan, is_within, with_limit
from hybridfjsp.models.ticks.tick_shop import NEVER

MOST_OPERATIONS = 32  # beyond them, hardly a gap is ever proven empty

_LARGEST_MODEL = 3_000
_GAPS_TO_FILL, _GAPS_TO_PROVE = 12, 24  # in a stretch
_FILLING_SHARE = 0.4  # at most
_CHEAP_SHARE, _FULL_SHARE = 0.01, 0.25  # of what is left, for one question
_EXACT_FLOATS = 2**53
# On so small a model, these cost more than they save. The last also sums in 32 bits, see `run_solver`.
_LEAN = {
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "max_presolve_iterations": 1,
    "cut_level": 0,
    "use_sat_inprocessing": False,
    "presolve_inclusion_work_limit": 0,
}


class _Gaps(NamedTuple):
    """Claims in the order of the first axis. What lies up to `after` on that axis belongs to other stretches."""

    claims: list[Claim]
    after: int


class Stretches:
    """The two ends of the front, and whatever proves too hard here, are left to `Prover`."""

    def __init__(self, search: Search, plans: Sequence[Plan]) -> None:
        self._search, self._plans = search, search.goal.staircase(plans)
        self._queue: deque[_Gaps] = deque()
        self._patience = 0  # how many more stretches may run out of time

    def settle(self, budget: Budget) -> list[Plan]:
        """The front of the given plans and of those found."""
        with suppress(OverflowError):
            self._work_through(_GAPS_TO_FILL, self._fill, budget.share(_FILLING_SHARE))
            self._work_through(_GAPS_TO_PROVE, self._prove, budget)
        return self._plans

    def _work_through(self, size: int, work: Callable[["_Stretch", Budget], None], budget: Budget) -> None:
        search, (across, up) = self._search, self._search.goal.axes
        claims = [c for c in search.bounds.open_claims(search.goal, self._plans) if max(c[across], c[up]) < NEVER]
        claims = [c for c in claims if model_size(search.shop, longest_makespan(search.shop, c)) <= _LARGEST_MODEL]
        self._queue = deque(reversed(self._split(_Gaps(claims, -1), size)))  # the slow end is the easiest
        workers = 1 if budget.seconds is None else search.workers  # without a clock the run must repeat
        self._patience = workers + 1

        def work_on() -> None:
            while budget.seconds_left > 0 and self._patience > 0 and (gaps := self._next()):
                if (stretch := _Stretch(search, gaps, self._plans)).claims:
                    work(stretch, budget)

        with ThreadPoolExecutor(workers) as pool:
            for running in [pool.submit(work_on) for _ in range(workers)]:
                running.result()
        self._plans = search.goal.staircase(self._plans)
        search.bounds.hold_against(self._plans)

    def _next(self) -> _Gaps | None:
        with suppress(IndexError):
            return self._queue.popleft()
        return None

    def _split(self, gaps: _Gaps, size: int) -> list[_Gaps]:
        claims, across = gaps.claims, self._search.goal.axes[0]
        firsts = range(0, len(claims), size)
        return [_Gaps(claims[n : n + size], claims[n - 1][across] if n else gaps.after) for n in firsts]

    def _fill(self, stretch: "_Stretch", budget: Budget) -> None:
        for plan in stretch.near():
            stretch.polish(plan, budget)
        for _ in _rounds(budget):
            modes = {mode for plan in stretch.near() for mode in plan.mode.tolist()}
            if not stretch.ask(budget, _CHEAP_SHARE, modes)[0]:
                break

    def _prove(self, stretch: "_Stretch", budget: Budget) -> None:
        for _ in _rounds(budget):
            found, settled = stretch.ask(budget, _FULL_SHARE)
            if found:
                continue
            if not settled:
                break
            for claim in stretch.claims:
                self._search.bounds.learn(claim)
            self._patience += 1
            return
        self._patience -= 1
        if len(stretch.claims) > 1 and budget.iterations is None:
            self._queue.extend(self._split(_Gaps(stretch.claims, stretch.after), (len(stretch.claims) + 1) // 2))


def _rounds(budget: Budget) -> Iterable[int]:
    for number in range(budget.iterations or NEVER):
        if budget.seconds_left <= 0:
            return
        yield number


class _Stretch:
    """Its claims shrink with each plan that it finds, and adds to the `plans` that all stretches share."""

    def __init__(self, search: Search, gaps: _Gaps, plans: list[Plan]) -> None:
        self._search, self._plans, (self.claims, self.after) = search, plans, gaps
        self._across, self._up = search.goal.axes
        horizon = max(longest_makespan(search.shop, claim) for claim in self.claims)
        self._model = ShopModel(search.shop, max(0, horizon), orders=True)
        for plan in list(plans):
            self._cut(plan)

    def near(self) -> list[Plan]:
        """The plans at the corners of its gaps."""
        front = self._search.goal.staircase(list(self._plans))
        last = self.claims[-1][self._across] if self.claims else -2
        before = sum(plan.values[self._across] <= self.after + 1 for plan in front)
        return [plan for plan in front[max(0, before - 1) :] if plan.values[self._across] <= last + 1]

    def ask(self, budget: Budget, share: float, modes: set[int] | None = None) -> tuple[bool, bool]:
        """Whether a plan was found in a gap, and else whether there is none with these modes."""
        plan, settled = self._answer(budget.share(share), modes, best=False)
        if plan:
            self.polish(plan, budget)
        return plan is not None, settled

    def polish(self, plan: Plan, budget: Budget) -> None:
        """Fills the gaps with all that its modes can reach."""
        for _ in _rounds(budget):
            if not self._answer(budget.share(_CHEAP_SHARE), set(plan.mode.tolist()), best=True)[0]:
                break

    def _answer(self, budget: Budget, modes: set[int] | None, *, best: bool) -> tuple[Plan | None, bool]:
        if not self.claims:
            return None, True
        limits = with_limit(self.claims[0], self._across, self.claims[-1][self._across])

        def question(model: CpModel, built: Formulation) -> LinearExpr | None:
            if modes is not None:
                model.add_bool_and(~chosen for mode, chosen in enumerate(built.variables.chosen) if mode not in modes)
            across, up = built.objectives[self._across], model.new_int_var(0, limits[self._up], "")
            model.add(up == built.objectives[self._up])
            _add_steps(model, across, up, [(claim[self._across], claim[self._up]) for claim in self.claims])
            weight = min(limits[self._across] + 1, _EXACT_FLOATS // (limits[self._up] + 1) + 1)
            return up * weight + across if best else None

        parameters = _LEAN | (WITH_ORDERS if best else {})
        plan, settled = self._model.answer(
            question, limits, None, budget, seed=self._search.seed, parameters=parameters
        )
        if plan:
            self._plans.append(plan)
            self._search.tally.see([plan.values])
            self._cut(plan)
        return plan, settled

    def _cut(self, plan: Plan) -> None:
        if not (hit := [n for n, claim in enumerate(self.claims) if is_within(plan.values, claim)]):
            return
        left = with_limit(self.claims[hit[0]], self._across, plan.values[self._across] - 1)
        right = with_limit(self.claims[hit[-1]], self._up, plan.values[self._up] - 1)
        before, behind = self.claims[: hit[0]], self.claims[hit[-1] + 1 :]
        if left[self._across] > (before[-1][self._across] if before else self.after):
            before.append(left)
        if right[self._up] > (behind[0][self._up] if behind else -1):
            before.append(right)
        self.claims = before + behind


def _add_steps(model: CpModel, across: LinearExpr, up: LinearExpr, corners: list[tuple[int, int]]) -> None:
    """The point lies under one of these corners. The linear relaxation sees that by the lines of their hull."""
    for (last, _), (_, height) in pairwise(corners):
        past = model.new_bool_var("")
        model.add(across <= last).only_enforce_if(~past)
        model.add(across > last).only_enforce_if(past)
        model.add(up <= height).only_enforce_if(past)
    hull: list[tuple[int, int]] = []
    for corner in corners:
        while len(hull) > 1 and _fall(hull[-2], hull[-1]) >= _fall(hull[-1], corner):
            hull.pop()
        hull.append(corner)
    for fall in {_fall(*pair) for pair in pairwise(hull)}:
        if 0 < fall * corners[-1][0] < _EXACT_FLOATS:
            model.add(up + fall * across <= max(height + fall * last for last, height in corners))


def _fall(left: tuple[int, int], right: tuple[int, int]) -> int:
    return (left[1] - right[1]) // (right[0] - left[0])
