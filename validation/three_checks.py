"""Puts a schedule through the rule checker, the disjunctive graph and CP-SAT, and compares their answers."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.schedule import Schedule, ScheduledMaintenance, Trip
from hybridfjsp.validation.cp.check import CpCheck
from hybridfjsp.validation.cp.open_part import check_open_part
from hybridfjsp.validation.cp.shared import with_pools_and_tours
from hybridfjsp.validation.graph.check import check_graph
from hybridfjsp.validation.rules.checker import check_claims, check_schedule
from hybridfjsp.validation.rules.layout import Layout, ShopIndex, lay_out
from hybridfjsp.validation.rules.past import wrong_past
from hybridfjsp.validation.rules.verdict import Verdict, Violation

CP_SECONDS = 60.0


@dataclass(frozen=True)
class Validation:
    """True if the schedule is valid. The figures are recomputed, and are None if a rule is broken.

    `checks` holds the verdicts of "rules", "graph" and "cp-sat". `placed_maintenance` is where the tasks fit best,
    if the schedule listed none, and `placed_trips` are the trips that were found for a fleet, each with its vehicle.
    `facts` counts the operations that were taken as done or running.
    """

    violations: tuple[Violation, ...]
    makespan: float | None = None
    energy: float | None = None
    tardiness: float | None = None
    checks: Mapping[str, Verdict] = field(default_factory=dict, repr=False, hash=False)
    placed_maintenance: tuple[ScheduledMaintenance, ...] = field(default=(), repr=False)
    facts: int = field(default=0, repr=False)
    placed_trips: tuple[tuple[Trip, int], ...] = field(default=(), repr=False)

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def agree(self) -> bool:
        """Whether the checks that ran give the same verdict and the same figures."""
        ran = [verdict for verdict in self.checks.values() if verdict.skipped is None]
        return all(_same_answer(ran[0], verdict) for verdict in ran[1:])

    @property
    def skipped(self) -> dict[str, str]:
        """The checks that did not run, each with the reason."""
        return {name: verdict.skipped for name, verdict in self.checks.items() if verdict.skipped is not None}

    def __bool__(self) -> bool:
        return self.valid


class Checker:
    """Checks many schedules of one shop, and builds what they share only once."""

    def __init__(self, instance: Instance) -> None:
        self.index = ShopIndex(instance)
        self._cp = CpCheck(instance)

    def validate(self, schedule: Schedule, cp_seconds: float = CP_SECONDS) -> Validation:
        """Valid only if no check objects. Every maintenance task and every trip of a fleet must be listed."""
        layout = lay_out(self.index, schedule)
        violations, figures = check_schedule(layout, schedule)
        values = (figures.makespan, figures.energy, figures.tardiness) if figures else (None, None, None)
        graph, cp = self._second_opinions(layout, schedule, cp_seconds)
        checks = {
            "rules": Verdict(tuple(violations), *values),
            "graph": _with_claims(graph, schedule),
            "cp-sat": _with_claims(cp, schedule),
        }
        cycles = [violation for violation in checks["graph"].violations if violation.rule == "cycle"]
        others = [violation for verdict in checks.values() for violation in verdict.violations]
        found, rules = tuple(violations + cycles if violations else others), checks["rules"]
        facts = sum(run.state is not None for run in layout.runs.values())
        return Validation(found, rules.makespan, rules.energy, rules.tardiness, checks, facts=facts)

    def _second_opinions(self, layout: Layout, schedule: Schedule, cp_seconds: float) -> tuple[Verdict, Verdict]:
        """The past is a premise of all three checks, so a false one fails them all."""
        if false_past := tuple(wrong_past(layout)):
            return Verdict(false_past), Verdict(false_past)
        has_past = layout.now or schedule.states or any(service.past for service in layout.services.values())
        budget = Budget(cp_seconds)
        cp = check_open_part(layout, cp_seconds) if has_past else self._cp.check(schedule, cp_seconds)
        return check_graph(layout), with_pools_and_tours(cp, layout, budget)


def _with_claims(verdict: Verdict, schedule: Schedule) -> Verdict:
    return replace(verdict, violations=tuple(check_claims(schedule, verdict))) if verdict.valid else verdict


def _same_answer(one: Verdict, other: Verdict) -> bool:
    pairs = ((one.makespan, other.makespan), (one.energy, other.energy), (one.tardiness, other.tardiness))
    return one.valid == other.valid and all(
        a is b if a is None or b is None else math.isclose(a, b, rel_tol=1e-14) for a, b in pairs
    )
