import numpy as np
import pytest

from hybridfjsp.models.bounds.open_table import OpenTable
from hybridfjsp.models.calendar.open_time import OpenTime
from hybridfjsp.models.ticks.tick_shop import TickShop
from tests.random_shops import random_shop


@pytest.mark.parametrize("seed", range(25))
def test_look_ups_at_once_equal_those_one_by_one(seed):
    machines = TickShop(random_shop(seed, calendar=True)).availability
    times = [*(time for each in machines for time in (each.work, each.open, each.up)), OpenTime(((2, 6),))]
    table, chance = OpenTable(times), np.random.default_rng(seed)
    row, start, length = (chance.integers(0, most, 300) for most in (len(times), 90, 9))
    asked = list(zip([times[n] for n in row], start.tolist(), length.tolist(), strict=True))
    assert table.passed(row, start).tolist() == [time.passed(at) for time, at, _ in asked]
    assert table.after(row, start, length + 1).tolist() == [t.first_moment(t.passed(at) + n + 1) for t, at, n in asked]
    for found, (time, at, needed) in zip(table.first_fit(row, start, length).tolist(), asked, strict=True):
        assert found == time.first_fit(at, needed) or at + 90 < found < time.first_fit(at, needed)
