"""What all tables share: their scope, and one checked run of one solver on one shop."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, TypeVar

import hybridfjsp as hf
from benchmarks import generated
from benchmarks.public import Known
from hybridfjsp.validation.rules.checker import check_schedule
from hybridfjsp.validation.rules.layout import ShopIndex, lay_out
from hybridfjsp.validation.rules.verdict import Figures

Table = list[list[object]]  # the first row is the header
Item = TypeVar("Item")

WORKERS = 2


@dataclass(frozen=True)
class Scope:
    """Quick mode keeps the time limits, so that its figures can be held against the full ones, but runs few shops."""

    quick: bool

    def seeds(self, count: int) -> range:
        return range(1, 2 if self.quick else count + 1)

    def of(self, items: Sequence[Item], quickly: slice = slice(1)) -> Sequence[Item]:
        return items[quickly] if self.quick else items


class Run(NamedTuple):
    points: generated.Front  # makespan and energy, as the rule checker computes them
    optimal: bool
    seconds: float
    energy_bounds: list[float]
    makespan_bound: float


def solve(shop: hf.Instance, objective: str, seconds: float, seed: int = 1, **options: object) -> hf.Result:
    return hf.solve(shop, objectives=objective, time_limit=seconds, seed=seed, workers=WORKERS, **options)


def require_true_bound(name: str, bound: float, known_value: float) -> None:
    if bound > known_value + 1e-6:
        raise SystemExit(f"{name}: the bound {bound:g} lies above a known schedule's {known_value:g}")


def run(solver: str, source: Known | str, seconds: float, seed: int, without: str = "") -> Run:
    """On a public or a generated shop. `without` names a part of the method to switch off. Tables share their runs."""
    return _run(solver, source, seconds, seed, without)


@cache
def _run(solver: str, source: Known | str, seconds: float, seed: int, without: str) -> Run:
    shop = source.shop() if isinstance(source, Known) else generated.shop(source)
    began = time.perf_counter()
    front, optimal, bound = _solve(solver, shop, seconds, seed, {without: False} if without else {})
    took = time.perf_counter() - began
    points = [[figures.makespan, figures.energy] for figures in checked_figures(shop, front)]
    found = Run(points, optimal, took, [schedule.energy_bound or 0 for schedule in front], bound)
    _hold_bounds_against(found, [[source.upper, 0]] if isinstance(source, Known) else generated.reference_front(source))
    return found


def _hold_bounds_against(found: Run, known_points: generated.Front) -> None:
    for makespan, energy in known_points:
        require_true_bound("makespan", found.makespan_bound, makespan)
        for (cap, _), least in zip(found.points, found.energy_bounds, strict=True):
            if makespan <= cap:
                require_true_bound(f"energy under a makespan of {cap:g}", least, energy)


def checked_figures(shop: hf.Instance, front: list[hf.Schedule]) -> list[Figures]:
    index, checked = ShopIndex(shop), []
    for schedule in front:
        violations, figures = check_schedule(lay_out(index, schedule), schedule)
        if violations or figures is None:
            raise SystemExit(f"a schedule for {shop.name} is invalid: {violations[0]}")
        checked.append(figures)
    return checked


def _solve(
    solver: str, shop: hf.Instance, seconds: float, seed: int, parameters: Mapping[str, object]
) -> tuple[list[hf.Schedule], bool, float]:
    if solver == "PyJobShop":
        from benchmarks import pyjobshop_peer

        schedule, optimal = pyjobshop_peer.solve(shop, seconds, WORKERS, seed)
        return [schedule] if schedule else [], optimal, 0
    if solver == "pymoo":
        from benchmarks import pymoo_peer

        return pymoo_peer.solve(shop, seconds, seed), False, 0
    result = hf.solve(shop, method=solver, time_limit=seconds, seed=seed, workers=WORKERS, parameters=parameters)
    return list(result.front), result.status == "optimal", result.bounds["makespan"]
