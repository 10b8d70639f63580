"""Open time held against a list that says of every single tick whether it is open."""

import random

import pytest

from hybridfjsp.models.calendar.open_time import ALWAYS, FOREVER, OpenTime

WEEK, LAST = 12, 120


def random_open_time(seed):
    """With the ticks that are open, and a test of whether a span lies within one period."""
    chance = random.Random(seed)

    def spans(most, latest, shortest=1):
        begins = [chance.randint(0, latest) for _ in range(chance.randint(0, most))]
        return [(begin, begin + chance.randint(shortest, 6)) for begin in begins]

    shifts, down = spans(3, WEEK) if seed % 4 else None, spans(3, 40, shortest=0)
    changes = [(*span, chance.random() < 0.5) for span in spans(4, 40)]
    ticks = range(3 * LAST)
    opened = {t for t in ticks if shifts is None or any((t - a) % WEEK < b - a for a, b in shifts)}
    for begin, end, is_open in changes:
        opened = opened | {*range(begin, end)} if is_open else opened - {*range(begin, end)}

    def holds(start, end):
        inside = all(t in opened for t in range(start, end)) if start < end else bool({start - 1, start} & opened)
        return inside and all(end <= a or b <= start for a, b in down)

    weekly = ALWAYS if shifts is None else OpenTime.weekly(shifts, WEEK)
    return weekly.changed(changes).without(down), [t for t in ticks if holds(t, t + 1)], holds


@pytest.mark.parametrize("seeds", [range(first, first + 100) for first in (0, 100, 200)])
def test_every_look_up_agrees_with_counting_ticks(seeds):
    for seed in seeds:
        time, ticks, holds = random_open_time(seed)
        for now in range(0, LAST, 1 + seed % 3):
            passed = sum(tick < now for tick in ticks)
            assert time.passed(now) == passed, seed
            assert time.last_moment(passed) == [*ticks, FOREVER][passed], seed
            assert time.first_moment(passed + 1) == [*(tick + 1 for tick in ticks), FOREVER][passed], seed
            for length in (0, 1, 4):
                assert time.holds(now, now + length) == holds(now, now + length), seed
                fits = (start for start in range(now, now + 70) if holds(start, start + length))
                assert time.first_fit(now, length) == next(fits, FOREVER), seed
        closed = [tick for begin, end in time.closed_between(3, LAST) for tick in range(begin, end)]
        assert closed == [tick for tick in range(3, LAST) if tick not in ticks], seed


def test_a_downtime_of_millennia_costs_nothing():
    time = OpenTime.weekly([(0, 5)], WEEK).without([(20, 10**15)])
    assert len(time.periods) < 6
    assert time.first_fit(18, 5) == 10**15 + 8


def test_a_length_of_millions_of_weeks_fits_nowhere():
    assert OpenTime.weekly([(1, 4)], WEEK).first_fit(0, 10**15) == FOREVER
