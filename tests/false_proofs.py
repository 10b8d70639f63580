"""Holds every bound against all schedules of a seeded tiny shop."""

import math
import warnings
from contextlib import suppress
from dataclasses import replace

import numpy as np

import hybridfjsp as hf
from hybridfjsp.heuristics.pricing.ascent import Pace, ascend
from hybridfjsp.heuristics.pricing.priced_shop import PricedShop, Question
from hybridfjsp.heuristics.pricing.relaxation import Prices, Relaxation
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.cuts import Weights
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.ticks.tick_shop import TickShop
from hybridfjsp.solving.remainder import Remainder
from hybridfjsp.solving.time_step import NO_LIMITS
from tests.brute_force import all_points, tiny_shop

_WEIGHTS = (Weights(), Weights(1.0, 0.0), Weights(0.0, 1.0), Weights(1.0, 2.5))
_MOST_TICKS = 150
_LINKS = {"assembly": (1, 6, 10), "resources": (4, 6, 8, 10), "vehicles": (7, 8, 10)}  # of every eleven seeds


def shop_and_truth(seed):
    """The seed picks the rules. Some shops are re-planned. The values of all schedules are in ticks."""
    rules = {"calendar": seed % 2 == 1, "orders": seed % 4 >= 2, "pins": seed % 7 == 6, "setups": seed % 3 == 0}
    rules |= {name: seed % 11 in draws for name, draws in _LINKS.items()}
    last = 14 if rules["calendar"] else None  # enough to enumerate: a part of all schedules refutes a false bound too
    instance = tiny_shop(seed, effort=1_500, max_makespan=last, **rules)
    shop, in_force, now = TickShop(instance), None, 0
    ticks_gone = 1 + seed // 5 % 4
    # The enumeration would let a setup or a maintenance task begin before now, which a re-plan does not.
    may_begin_early = shop.has_setups or (shop.task_earliest[~shop.task_is_fixed] < ticks_gone).any()
    if seed % 5 >= 3 and not (rules["pins"] or shop.links or may_begin_early):
        with warnings.catch_warnings(action="ignore"), suppress(hf.InputError):
            old = hf.solve(instance, method="dispatch", iterations=1)
            if old.front:
                moment = shop.scale.time(ticks_gone)
                facts = hf.replan(instance, old, moment, method="dispatch", iterations=1).recommended
                shop, in_force, now = _remainder(instance, facts, moment), old.recommended, moment
    scale, points = shop.scale, all_points(instance, in_force, now, last)
    ticks = (scale.time_limit, scale.energy_limit, scale.tardiness_limit)
    return shop, {tuple(count(value) for count, value in zip(ticks, point, strict=True)) for point in points}


def _remainder(instance, plan, now):
    operations, tasks = ([row for row in rows if row.start < now] for rows in (plan.operations, plan.maintenance))
    return Remainder(instance, NO_LIMITS, replace(Schedule(operations, tasks), now=now)).shop


def priced_bounds(shop, makespans, chance, steps=40):
    """From random prices and from improved ones, on single ticks and on wider cells, with and without a cap."""
    bounds, horizons = Bounds(shop), np.minimum(makespans, _MOST_TICKS)
    bounds.relaxation.tighten(makespans[:2], Budget(None, 5))
    for weights in _WEIGHTS:
        horizon = int(max(0, chance.choice(horizons) + chance.integers(-2, 3)))
        priced = PricedShop(shop, horizon + int(chance.integers(2)), with_energy=bool(weights.energy))
        question = Question(weights, horizon, any(weights) and chance.random() < 0.4)
        unit = 1 + weights.energy * float(shop.mode_power.mean() + shop.idle_power.mean())
        for width in (1, int(chance.integers(2, 6))):
            relaxation = Relaxation(priced, question, width)
            shapes = relaxation.usable.shape, relaxation.fees.due.shape
            time, rises = (chance.exponential(unit, shape) * (chance.random(shape) < 0.5) for shape in shapes)
            prices = Prices(time, rises * chance.choice([0, 0.02, 0.5]))
            first = Prices(time / 4, prices.rises / 20)
            better = ascend(relaxation, first, Pace(0.3, unit / 4, steps), math.inf, Budget())
            bounds.add([relaxation.cut(prices), relaxation.cut(better)])
    return bounds


def false_proofs(seed, steps=40):
    """The values of the schedules that a bound rules out."""
    shop, truth = shop_and_truth(seed)
    makespans = sorted({point[0] for point in truth})[:8] or [5]
    bounds = priced_bounds(shop, makespans, np.random.default_rng(seed), steps)
    return [point for point in truth if bounds.proves(point)]
