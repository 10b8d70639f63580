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


@pytest.mark.parametrize("block", range(4))
def test_what_two_share_is_open_at_the_ticks_at_which_both_are(block):
    for seed in range(100 * block, 100 * block + 100):
        (one, ticks), (other, other_ticks) = _open_ticks(seed), _open_ticks(1000 + seed // 3)
        shared, both = one.shared_with(other), ticks & other_ticks
        assert {t for t in range(2 * LAST) if shared.holds(t, t + 1)} == both & {*range(2 * LAST)}, seed
        assert [shared.passed(t) for t in range(2 * LAST)] == [len(both & {*range(t)}) for t in range(2 * LAST)], seed
        for length in (1, 3, 7):
            fits = (t for t in range(2 * LAST) if both.issuperset(range(t, t + length)))
            assert shared.first_fit(0, length) == next(fits, FOREVER), seed


def _open_ticks(seed):
    chance = random.Random(seed)
    shifts = [(begin, begin + chance.randint(1, 7)) for begin in chance.sample(range(WEEK), chance.randint(0, 3))]
    open_time = OpenTime.weekly(shifts, WEEK) if seed % 5 else ALWAYS
    ticks = {t for t in range(3 * LAST) if not seed % 5 or any((t - a) % WEEK < b - a for a, b in shifts)}
    begins = chance.sample(range(60), chance.randint(0, 4))
    changes = [(begin, begin + chance.randint(1, 30), chance.random() < 0.5) for begin in begins]
    for begin, end, is_open in changes:
        ticks = ticks | {*range(begin, end)} if is_open else ticks - {*range(begin, end)}
    return open_time.changed(changes) if changes else open_time, ticks
