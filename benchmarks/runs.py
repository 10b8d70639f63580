"""One checked run of one solver on one file."""

import time
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import hybridfjsp as hf
from benchmarks.reference import data_folder
from hybridfjsp.validation.rules.checker import check_schedule
from hybridfjsp.validation.rules.layout import ShopIndex, lay_out
from hybridfjsp.validation.rules.verdict import Figures

WORKERS = 2


class Run(NamedTuple):
    points: list[list[float]]  # makespan and energy, as the rule checker computes them
    optimal: bool
    seconds: float
    energy_gaps: list[float]


@cache
def run(solver: str, file: str, seconds: float, seed: int, without: str = "") -> Run:
    """Cached, so that tables share their runs. `without` names a part of the method to switch off."""
    shop = hf.read(data_folder() / file)
    began = time.perf_counter()
    front, optimal = _solve(solver, shop, seconds, seed, {without: False} if without else {})
    took = time.perf_counter() - began
    points = [[figures.makespan, figures.energy] for figures in checked_figures(shop, front)]
    gaps = [s.energy / s.energy_bound - 1 for s in front if s.energy and s.energy_bound]
    return Run(points, optimal, took, gaps)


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
) -> tuple[list[hf.Schedule], bool]:
    if solver == "PyJobShop":
        from benchmarks import pyjobshop_peer

        schedule, optimal = pyjobshop_peer.solve(shop, seconds, WORKERS, seed)
        return [schedule] if schedule else [], optimal
    if solver == "pymoo":
        from benchmarks import pymoo_peer

        return pymoo_peer.solve(shop, seconds, seed), False
    result = hf.solve(shop, method=solver, time_limit=seconds, seed=seed, workers=WORKERS, parameters=parameters)
    return list(result.front), result.status == "optimal"
