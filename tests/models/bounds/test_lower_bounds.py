from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import hybridfjsp as hf
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.energy import EnergyRelaxation
from hybridfjsp.models.bounds.makespan import makespan_bound
from hybridfjsp.models.bounds.priced_routes import PricedRoutes
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.bounds.tardiness import tardiness_bound
from hybridfjsp.models.bounds.visits import Visits
from hybridfjsp.models.bounds.windows import heads_and_tails
from hybridfjsp.models.cp import variables
from hybridfjsp.models.cp.model import ShopModel
from hybridfjsp.models.shop.parts import Period, Resource
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, NO_LIMITS, TARDINESS
from hybridfjsp.models.ticks.tick_shop import NEVER, TickShop
from tests.random_shops import random_shop


def shop_of(*jobs, idle_power=0, **extras):
    """A job is a list of operations, and an operation a list of (machine, time, power)."""
    names = sorted({mode[0] for job in jobs for operation in job for mode in operation})
    routes = [
        hf.Job(f"J{number}", [hf.Operation([hf.Mode(*mode, str(i)) for i, mode in enumerate(modes)]) for modes in job])
        for number, job in enumerate(jobs)
    ]
    return TickShop(hf.Instance([hf.Machine(name, idle_power) for name in names], routes, **extras))


def tightened(shop, makespans, iterations=200):
    relaxation = EnergyRelaxation(shop)
    relaxation.tighten(makespans, Budget(None, iterations))
    return relaxation


@pytest.mark.parametrize("seed", range(100))
def test_no_bound_lies_above_an_optimum(seed, monkeypatch):
    # The model must not lean on the windows that it is to judge.
    monkeypatch.setattr(variables, "heads_and_tails", lambda shop: np.zeros((2, shop.operation_count), int))
    if seed % 7 == 0:
        monkeypatch.setattr("hybridfjsp.models.bounds.visits._MOST_ARCS", 0)  # as in a shop too large for its arcs
    shop = TickShop(random_shop(seed, operations=3 if seed < 70 else 2, calendar=seed >= 70))
    model = ShopModel(shop, shop.horizon)
    least = model.minimise(MAKESPAN, NO_LIMITS, Budget()).bound
    assert makespan_bound(shop) <= least
    if least == NEVER:
        return
    assert tardiness_bound(shop) <= model.minimise(TARDINESS, NO_LIMITS, Budget()).bound
    limits = [least, least + 1 + seed % 5, NEVER]
    relaxation = tightened(shop, limits[: 1 + seed % 3], 30)
    heads, tails = heads_and_tails(shop)
    for limit in limits:
        plan = model.minimise(ENERGY, (limit, NEVER, NEVER), Budget()).plan
        assert relaxation.energy_at(plan.makespan) <= plan.energy
        assert (heads <= plan.start).all()
        assert (shop.ends(plan.mode, plan.start) + tails <= plan.makespan).all()
    bounds = [relaxation.energy_at(makespan) for makespan in range(shop.horizon + 2)]
    assert bounds == sorted(bounds, reverse=True)


@pytest.mark.parametrize("seed", range(40))
def test_priced_routes_match_enumeration(seed):
    shop = TickShop(random_shop(seed))
    prices = np.random.default_rng(seed).random((2, shop.machine_count + shop.job_count)) * 9

    def cost(row, job, modes):
        modes, own = list(modes), row[shop.machine_count + job]
        machines = shop.mode_machine[modes]
        trips = shop.travel[[-1, *machines[:-1]], machines].sum()
        work = shop.mode_time[modes] @ (shop.mode_power[modes] + row[machines] + own)
        return work + trips * (shop.transport_power + own)

    expected = [
        sum(
            min(cost(row, job, modes) for modes in product(*map(shop.modes_of, route)))
            for job, route in enumerate(shop.routes)
        )
        for row in prices
    ]
    assert PricedRoutes(Visits(shop)).cheapest(prices).cost == pytest.approx(expected)


def test_a_job_cannot_take_the_best_trip_at_both_ends():
    times = {"A": {"B": 1, "C": 9}, "B": {"D": 9}, "C": {"D": 1}}
    job = [[("A", 1, 0)], [("B", 1, 0), ("C", 1, 0)], [("D", 1, 0)]]
    assert makespan_bound(shop_of(job, transport=hf.Transport(times))) == 13


@pytest.mark.parametrize("trip", [0, 1])
def test_a_job_waits_for_its_setup_its_material_and_its_cooling(trip):
    """Set up until 2, run until 3, cool until 8; the material comes at 20, and the last step cools from 21 to 25."""
    steps = [hf.Operation([hf.Mode("A", 1)], setup=2, wait=5), hf.Operation([hf.Mode("B", 1)], release=20, wait=4)]
    transport = hf.Transport({"A": {"B": trip}})
    shop = TickShop(hf.Instance([hf.Machine("A"), hf.Machine("B")], [hf.Job("J", steps, due=22)], transport=transport))
    assert [times.tolist() for times in heads_and_tails(shop)] == [[2, 20], [10 + trip, 4]]
    assert (makespan_bound(shop), tardiness_bound(shop)) == (25, 3)


@pytest.mark.parametrize(("machines", "end"), [("A", 17), ("AB", 9)])
def test_own_setups_load_a_machine_but_the_first_needs_no_workpiece(machines, end):
    job = [hf.Operation([hf.Mode(name, 1) for name in machines], setup=3)]
    jobs = [hf.Job(f"J{number}", job, release=4) for number in range(4)]
    assert makespan_bound(TickShop(hf.Instance([hf.Machine(name) for name in machines], jobs))) == end


def test_work_spills_over_long_downtime():
    shop = shop_of([[("A", 3, 0)]], [[("A", 3, 0)]], maintenance=[hf.Maintenance("A", 5, 5, 1000)])
    assert makespan_bound(shop) == 1006


@pytest.mark.parametrize(("rule", "end"), [("fit", 16), ("pause", 12), ("run_on", 11)])
def test_a_job_alone_waits_for_open_time_by_its_rule(rule, end):
    """Closed from 4 to 10, a job of 5 and 1 waits, pauses, or runs on and leaves only its second step."""
    assert makespan_bound(shop_of([[("A", 5, 0)], [("A", 1, 0)]], calendar=[Period(4, 10)], when_closed=rule)) == end


def test_machines_share_only_their_open_time():
    jobs = [[[("A", 1, 0), ("B", 1, 0)]]] * 20
    assert makespan_bound(shop_of(*jobs, calendar=[Period(4, 100), Period(0, 4, "B")])) == 108


def test_overlapping_downtime_counts_once():
    downtime = [hf.Maintenance("A", 2, 2, 5), hf.Maintenance("A", 3, 3, 5)]
    assert makespan_bound(shop_of(*[[[("A", 1, 0)]]] * 4, maintenance=downtime)) == 10


def test_a_queue_is_late_by_its_weights_and_its_closed_time():
    shop = shop_of(*[[[("A", 2, 0)]]] * 3, calendar=[Period(4, 10)]).instance
    jobs = [replace(job, due=2, weight=weight) for job, weight in zip(shop.jobs, (1, 3, 3), strict=True)]
    weighted = TickShop(replace(shop, jobs=jobs))
    assert weighted.scale.tardiness(tardiness_bound(weighted)) == 3 * 2 + 1 * 10


def test_a_closed_machine_is_not_charged_for_waiting():
    jobs, closed = ([[("A", 5, 1)]], [[("B", 1, 1)]]), [Period(2, 4, "B")]
    assert tightened(shop_of(*jobs, idle_power=2, idle_policy="whole_horizon", calendar=closed), [5]).energy_at(5) == 10


def test_load_is_balanced_over_unequal_machines():
    assert makespan_bound(shop_of(*[[[("A", 1, 0), ("B", 3, 0)]]] * 40)) == 30


@pytest.mark.parametrize(
    ("name", "optimum"), [("mk03", 204), ("mk08", 523), ("mk09", 307), ("mk12", 508), ("mk14", 694)]
)
def test_published_optima_are_met(data, name, optimum):
    shop = TickShop(hf.read(data / "classic" / f"{name}.txt"))
    assert shop.scale.time(makespan_bound(shop)) == optimum


def test_haste_has_its_price():
    shop = shop_of(*[[[("A", 2, 1), ("A", 1, 5)]]] * 4)
    relaxation = tightened(shop, [4, 6, 8])
    assert [relaxation.energy_at(makespan) for makespan in (4, 5, 6, 7, 8, NEVER)] == [20, 17, 14, 11, 8, 8]


def test_base_power_counts_for_the_actual_makespan():
    shop = shop_of(*[[[("A", 2, 1), ("A", 1, 5)]]] * 4, base_power=10)
    assert tightened(shop, [8]).energy_at(8) == 20 + 4 * 10


def test_whole_horizon_charges_the_machine_that_waits():
    shop = shop_of([[("A", 5, 1)]], [[("B", 1, 1)]], idle_power=2, idle_policy="whole_horizon")
    assert tightened(shop, [6]).energy_at(6) == 6 + 4 * 2


def test_a_spent_budget_leaves_the_plain_bound():
    relaxation = EnergyRelaxation(shop_of(*[[[("A", 2, 1), ("A", 1, 5)]]] * 4))
    relaxation.tighten([4], Budget(0))
    assert relaxation.energy_at(4) == 8


def test_maintenance_whose_crew_is_away_may_lie_in_closed_time():
    """The jobs run 0-2 and 6-8, and the task in between."""
    job = [[("M", 2, 0)]]
    shop = shop_of(
        job,
        job,
        resources=[Resource("Crew")],
        calendar=[Period(2, 6, "M"), Period(0, 9, "Crew")],
        maintenance=[hf.Maintenance("M", 2, 3, 3, needs={"Crew": 1})],
    )
    assert shop.scale.time(Bounds(shop).least(MAKESPAN)) == 8
