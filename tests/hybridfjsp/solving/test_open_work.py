"""From a schedule to a plan in ticks and back."""

from dataclasses import replace

import pytest

from hybridfjsp.models.shop.instance import operation_ids
from hybridfjsp.solving.open_work import OpenWork
from tests.brute_force import all_schedules, tiny_shop


@pytest.mark.parametrize("seed", range(20))
def test_a_valid_schedule_with_assembly_people_and_vehicles_comes_back_as_it_was(seed):
    shop = tiny_shop(seed, effort=1500, tasks=1, assembly=seed % 2, resources=seed % 3, vehicles=seed % 5, orders=True)
    work = OpenWork(shop)
    for schedule in all_schedules(shop)[:10]:
        back = work.schedule(work.plan(work.decisions(replace(schedule, ids=operation_ids(shop)))))
        assert set(back.operations) == set(schedule.operations)
        assert (back.makespan, back.energy) == pytest.approx((schedule.makespan, schedule.energy))
        assert not shop.transport.vehicles or sorted(zip(back.trips, back.vehicles, strict=True)) == sorted(
            zip(schedule.trips, schedule.vehicles, strict=True)
        )
