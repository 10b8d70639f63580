"""A budget counted in sweeps, so that searches can plan runs that fit it."""

import math

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.search import Tally

SWEEPS_PER_ITERATION = 100
_FIRST_GUESS = 5_000_000  # nodes a second, until the pace has been measured
_MEASURED_AFTER = 0.02  # seconds


class Effort:
    """Shared by the workers of one stage."""

    def __init__(self, budget: Budget, nodes: int, workers: int, tally: Tally) -> None:
        self._budget, self._nodes, self._tally = budget, nodes, tally
        self._iterations_before = tally.iterations
        self.workers = workers
        self.spent = 0.0
        self.finished = False

    @property
    def used(self) -> float:
        return 1.0 if self.finished else self._budget.used(self.spent / SWEEPS_PER_ITERATION)

    @property
    def total(self) -> float:
        """The sweeps that all workers will have made in the end, at the present pace."""
        budget = self._budget
        by_count = math.inf if budget.iterations is None else budget.iterations * SWEEPS_PER_ITERATION
        if budget.seconds is None:
            return by_count
        measured = budget.elapsed > _MEASURED_AFTER and self.spent
        pace = self.spent / budget.elapsed if measured else self.workers * _FIRST_GUESS / self._nodes
        return min(by_count, pace * budget.seconds)

    @property
    def left(self) -> int:
        """The sweeps that one worker can still make."""
        return max(1, int(self.total * (1 - self.used) / self.workers))

    def spend(self, sweeps: float) -> bool:
        """Returns whether to go on."""
        self.spent += sweeps or 1
        self._tally.iterations = self._iterations_before + int(self.spent / SWEEPS_PER_ITERATION)
        return self.used < 1
