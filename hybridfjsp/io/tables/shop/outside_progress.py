"""An outside step is no operation, so what is booked on it changes the wait or the release that stands for it."""

from collections.abc import Mapping
from dataclasses import replace

from hybridfjsp.io.tables.shop.order_book import Order
from hybridfjsp.models.basics.errors import quoted, warn
from hybridfjsp.models.basics.numbers import TIME_DECIMALS
from hybridfjsp.models.shop.parts import Actual, Job


def with_outside_progress(
    job: Job, order: Order, booked: Mapping[int, Actual], now: float | None
) -> tuple[Job, list[Actual]]:
    """The job, and the facts about its operations. `booked` is by the place in the routing, from 0."""
    steps, operations = order.steps, list(job.operations)
    facts = {order.position(index): fact for index, fact in booked.items() if steps[index].ways}
    outside = {index: booked[index] for index in sorted(booked) if not steps[index].ways}
    lead = _waits_after(order, -1)
    if lead and not booked and now is not None:
        operations[0] = replace(operations[0], release=max(operations[0].release, now + lead))
    for position, index in {order.position(index): index for index in outside}.items():  # the last of each run
        sent, back = _sent_and_back(outside[index], steps[index].wait, now)
        if later := _waits_after(order, index):
            back = max(back, now or 0) + later
        if not position:
            is_own = operations[0].release > round(job.release + lead, TIME_DECIMALS)
            operations[0] = replace(operations[0], release=max(0, back, operations[0].release * is_own))
            continue
        fact = facts.get(position, Actual(job.name, position))
        end = fact.end if fact.end is not None else sent if fact.start is None else max(fact.start, sent)
        facts[position] = replace(fact, end=end)
        operations[position - 1] = replace(operations[position - 1], wait=max(0, round(back - end, TIME_DECIMALS)))
    kept = [replace(fact, operation=index + 1) for index, fact in outside.items()]
    return (
        replace(job, operations=operations, outside_progress=kept),
        [replace(fact, operation=position) for position, fact in sorted(facts.items())],
    )


def _waits_after(order: Order, index: int) -> float:
    """Those of the outside steps that follow directly."""
    total = 0.0
    for step in order.steps[index + 1 :]:
        if step.ways:
            break
        total += step.wait
    return total


def _sent_and_back(fact: Actual, wait: float, now: float | None) -> tuple[float, float]:
    if fact.end is not None:
        return fact.end - wait if fact.start is None else fact.start, fact.end
    sent = fact.start or 0
    if fact.remaining_time is not None and now is not None:
        return sent, now + fact.remaining_time
    if fact.remaining_time is not None:
        warn(f"the remaining time of the outside step of {quoted(fact.job)} is not used; give the setting now")
    return sent, sent + wait
