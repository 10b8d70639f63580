"""The kernels' answers on when work can start and end, held against trying every tick."""

import random

import numpy as np
import pytest

from hybridfjsp.heuristics.timing import calendars as packing
from hybridfjsp.heuristics.timing.calendars import pack_calendars
from hybridfjsp.heuristics.timing.operations import earliest, held_from, latest, working_time
from hybridfjsp.models.ticks.tick_shop import FIT, PAUSE, TickShop
from tests.random_shops import random_shop

LAST = 150


def runs(shop, mode, setup):
    """Every (begin of the setup, start, end) that the rules allow."""
    machine, time, rule = shop.availability[shop.mode_machine[mode]], int(shop.mode_time[mode]), shop.mode_rule[mode]
    periods = machine.work if rule in (FIT, PAUSE) else machine.open
    ticks = [tick for tick in range(4 * LAST) if periods.holds(tick, tick + 1)]
    for start in range(2 * LAST):
        before, after = [tick for tick in ticks if tick < start], [tick for tick in ticks if tick >= start]
        if rule == FIT:
            if periods.holds(start - setup, start + time):
                yield start - setup, start, start + time
        elif len(before) >= setup and periods.holds(start, start + min(time, 1)):
            begin = before[-setup] if setup else start
            if rule == PAUSE and len(after) >= time:
                yield begin, start, after[time - 1] + 1 if time else start
            elif rule != PAUSE and machine.up.holds(begin, start + time):
                yield begin, start, start + time


@pytest.mark.parametrize("cycles", [1, 60])
def test_earliest_and_latest_agree_with_trying_every_start(monkeypatch, cycles):
    monkeypatch.setattr(packing, "_MOST_CYCLES", cycles)
    compared = 0
    for seed in range(40):
        shop, chance = TickShop(random_shop(seed, calendar=True)), random.Random(seed)
        if (calendars := pack_calendars(shop, np.zeros(0, int))) is None:
            continue
        mode, setup = chance.randrange(len(shop.modes)), chance.choice([0, 1, 3])
        allowed, time, machine = list(runs(shop, mode, setup)), int(shop.mode_time[mode]), shop.mode_machine[mode]
        for _ in range(15):
            arrival, free, limit = (chance.randrange(LAST if chance.random() < 0.5 else 20) for _ in range(3))
            work = shop.availability[machine].work
            assert working_time(calendars, machine, free, limit) == sum(
                work.holds(t, t + 1) for t in range(free, limit)
            )
            first = next((run for run in allowed if run[0] >= free and run[1] >= arrival), None)
            if first:
                assert earliest(calendars, mode, time, arrival, free, setup) == first[1:], seed
                assert held_from(calendars, mode, first[1], setup) == first[0], seed
            if in_time := [start for _, start, end in allowed if end <= limit]:
                assert latest(calendars, mode, time, limit, setup) == in_time[-1], seed
                compared += 1
    assert compared > 200
