"""A budget shared among tasks and threads. Without a clock, its iterations are nominal microseconds."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, NamedTuple, TypeVar

from hybridfjsp.models.basics.budget import Budget

Found = TypeVar("Found")


class Task(NamedTuple, Generic[Found]):
    weight: float
    run: Callable[[Budget], Iterator[Found]]


def parts(budget: Budget, weights: Sequence[float]) -> Iterator[Budget]:
    """Shares of a budget, one after the other. Seconds that one leaves go to the rest."""
    for place, weight in enumerate(weights):
        seconds = None if budget.seconds is None else budget.seconds_left * weight / sum(weights[place:])
        work = None if budget.iterations is None else math.ceil(budget.iterations * weight / sum(weights))
        yield Budget(seconds, work, budget.cancelled)


def microseconds(budget: Budget) -> float:
    return min(budget.seconds_left * 1e6, budget.iterations or math.inf)


def thread_count(budget: Budget, workers: int) -> int:
    """Without a clock, the result must not depend on the number of workers."""
    return 1 if budget.seconds is None else workers


def work_off(tasks: Iterable[Task[Found]], threads: int, budget: Budget) -> list[Found]:
    """Each thread has its own list of tasks, the lightest first, so that the others get the time that they leave."""
    lists: list[list[Task[Found]]] = [[] for _ in range(threads)]
    for task in sorted(tasks, key=lambda task: -task.weight):
        min(lists, key=lambda own: sum(each.weight for each in own)).insert(0, task)

    def work(own: list[Task[Found]]) -> list[Found]:
        shares = parts(budget, [task.weight for task in own])
        return [found for task, share in zip(own, shares, strict=True) for found in task.run(share)]

    with ThreadPoolExecutor(threads) as pool:
        return [found for results in pool.map(work, lists) for found in results]
