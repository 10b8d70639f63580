"""How long a search may go on."""

import threading
import time


class Budget:
    """Seconds, iterations or both: whichever runs out first. The clock starts when the budget is made.

    Only the population methods count `evaluations`, which are decodings, and they do so themselves.
    """

    def __init__(
        self,
        seconds: float | None = None,
        iterations: int | None = None,
        cancelled: threading.Event | None = None,
        evaluations: int | None = None,
    ) -> None:
        self.seconds = seconds
        self.iterations = iterations
        self.evaluations = evaluations
        self.cancelled = cancelled or threading.Event()
        self._began = time.monotonic()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def seconds_left(self) -> float:
        if self.cancelled.is_set():
            return 0.0
        return float("inf") if self.seconds is None else max(0.0, self.seconds - self.elapsed)

    def used(self, iterations: float = 0) -> float:
        """The share that is spent, from 0 to 1. Without seconds it does not depend on the clock."""
        if self.seconds_left <= 0:
            return 1.0
        by_clock = 0.0 if self.seconds is None else self.elapsed / self.seconds
        return min(1.0, max(by_clock, 0.0 if self.iterations is None else iterations / self.iterations))

    def share(self, fraction: float) -> "Budget":
        """A budget for one stage: this fraction of the seconds that are left, and of the iterations."""
        seconds = None if self.seconds is None else self.seconds_left * fraction
        iterations = None if self.iterations is None else max(1, round(self.iterations * fraction))
        return Budget(seconds, iterations, self.cancelled)
