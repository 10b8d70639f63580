"""`Stay` against a slow version that looks at each step."""

import random

import pytest

from hybridfjsp.models.calendar.open_time import ALWAYS
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.stay import Stay


def slow_span(closed, down, rule, setup, time, start):
    """When the setup begins and the operation ends; None if it cannot start then."""
    stopped = closed | down if rule == "pause" else closed
    working = [tick for tick in range(120) if tick not in stopped]
    before = [tick for tick in working if tick < start]
    if start not in working or len(before) < setup:
        return None
    begin = before[-setup] if setup else start
    end = working[len(before) + time - 1] + 1 if rule == "pause" else start + time
    forbidden = {"fit": closed | down, "pause": set(), "run_on": down}[rule]
    return None if forbidden.intersection(range(begin, end)) else (begin, end)


@pytest.mark.parametrize("rule", ["fit", "pause", "run_on"])
def test_first_and_last_starts(rule):
    chance = random.Random(rule)
    for _ in range(150):
        closed, down = ([(at, at + chance.randint(1, 5)) for at in chance.sample(range(30), 3)] for _ in range(2))
        opened = ALWAYS.changed([(*span, False) for span in closed])
        setup, time, ready, free = (chance.randint(*ends) for ends in ((0, 4), (1, 5), (0, 25), (0, 25)))
        stay = Stay(Availability(opened, ALWAYS.without(down), opened.without(down)), rule, setup, time)
        ticks = [{tick for span in each for tick in range(*span)} for each in (closed, down)]
        spans = {start: span for start in range(70) if (span := slow_span(*ticks, rule, setup, time, start))}
        first = min(start for start, (begin, _) in spans.items() if start >= ready and begin >= free)
        assert (stay.first_start(ready, free), stay.begin(first), stay.end(first)) == (first, *spans[first])
        deadline = stay.end(first) + chance.randint(0, 15)
        assert stay.last_start(first, deadline) == max(start for start, (_, end) in spans.items() if end <= deadline)
