"""Puts a decoder's schedules through all three checks and against the proven bounds."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.numbers import show, time_units
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.ticks.plan import MAKESPAN, OBJECTIVES, TARDINESS
from hybridfjsp.models.ticks.tick_shop import TickShop
from hybridfjsp.validation.audit.chromosomes import Chromosome, before_pinned_starts, encode
from hybridfjsp.validation.audit.dead_ends import operation_without_start
from hybridfjsp.validation.audit.decoding import GuardedDecoder
from hybridfjsp.validation.audit.shrinking import Case, shrink
from hybridfjsp.validation.cp.filling import filled
from hybridfjsp.validation.rules.checker import check_schedule
from hybridfjsp.validation.rules.layout import lay_out
from hybridfjsp.validation.rules.verdict import Violation
from hybridfjsp.validation.three_checks import Checker

_SECONDS_TO_SHRINK = 30.0
_SECONDS_TO_TIGHTEN = 1.0
_OUR_FAULT = "please report this fault in hybridfjsp"


class Examiner:
    """Examines one decoder on one shop. `skipped` holds the checks that could not always run, with the reason.

    `dead_ends` names an operation of each chromosome that failed through no fault of the decoder's.
    """

    def __init__(self, instance: Instance, decoder: GuardedDecoder) -> None:
        self._instance = instance
        self._decoder = decoder
        self._checker = Checker(instance)
        self.skipped: dict[str, str] = {}
        self.dead_ends: list[str] = []
        self._bounds: tuple[TickShop, Bounds] | None = None

    def examine(self, chromosome: Chromosome, *, rules_only: bool = False) -> list[Violation]:
        violations = self._violations(chromosome, rules_only)
        if violations and (stuck := operation_without_start(self._checker.index, chromosome)):
            self.dead_ends.append(stuck)
            return []
        return violations

    def _violations(self, chromosome: Chromosome, rules_only: bool) -> list[Violation]:
        instance = self._instance
        schedule = self._decoder(instance, chromosome)
        if isinstance(schedule, Violation):
            return [schedule]
        done = filled(self._checker.index, schedule)
        if misfits := [*done.unplaced, *done.unrouted]:
            return misfits
        schedule = done.schedule
        violations, true = check_schedule(lay_out(self._checker.index, schedule), schedule)
        if true and done.could_take(schedule.energy, true.energy):
            schedule = replace(schedule, energy=None)
            violations = [each for each in violations if each.rule != "energy"]
        if rules_only:
            return violations
        checked = self._checker.validate(schedule)
        self.skipped |= checked.skipped
        if checked.violations or checked.makespan is None or checked.energy is None:
            return list(checked.violations)
        if not checked.agree:
            return [Violation("disagreement", f"the checks compute different figures; {_OUR_FAULT}")]
        figures = checked.makespan, checked.energy, checked.tardiness or 0
        return [*_departures(instance, chromosome, schedule), *self._beaten_bounds(schedule, figures)]

    def _beaten_bounds(self, schedule: Schedule, figures: tuple[float, float, float]) -> Iterator[Violation]:
        """The bounds speak only of schedules that start on the grid."""
        makespan = figures[MAKESPAN]
        if self._bounds is None:
            shop = TickShop(self._instance)
            self._bounds = shop, Bounds(shop)
            if self._instance.has_power:
                self._bounds[1].relaxation.tighten([shop.scale.time_limit(makespan)], Budget(_SECONDS_TO_TIGHTEN))
        scale, bounds = self._bounds[0].scale, self._bounds[1]
        starts = [row.start for row in schedule.operations] + [row.start for row in schedule.maintenance]
        starts += [trip.start for trip in schedule.trips if schedule.vehicles]
        if any(time_units(start) % scale.time_step for start in starts):
            return
        proven = bounds.least(MAKESPAN), bounds.energy(scale.time_limit(makespan)), bounds.least(TARDINESS)
        for name, value, least in zip(OBJECTIVES, figures, scale.values(proven), strict=True):
            if value < least * (1 - 1e-14):
                below = f"{name} {show(value)} is below the proven bound of {show(least)}"
                yield Violation("bound", f"{below}, though the checks pass; {_OUR_FAULT}")
                return


def smallest_failure(
    case: Case,
    violations: list[Violation],
    decoder: GuardedDecoder,
    view: Callable[[Instance], Instance],
    has_plan: Callable[[Instance], bool],
) -> tuple[Case, list[Violation]]:
    """A small case that still shows the first of these violations, and all that it shows.

    `view` gives a shop as the decoder gets it. A smaller shop may be given in another way, and must fail there too.
    A cut may put a pinned start out of reach; without `has_plan`, any decoder would then seem to fail.
    """
    wanted = _kind(violations[0])

    def as_given(trial: Case) -> Case:
        shop = view(trial.instance)
        return Case(shop, encode(shop, trial.chromosome.order, trial.chromosome.modes(trial.instance)))

    def examine(trial: Case, rules_only: bool) -> list[Violation]:
        shop, chromosome = as_given(trial)
        return Examiner(shop, decoder).examine(chromosome, rules_only=rules_only)

    def shows(found: Iterable[Violation]) -> bool:
        return wanted in map(_kind, found)

    def fails(trial: Case) -> bool:
        is_pinned = bool(before_pinned_starts(trial.instance))
        return (not is_pinned or has_plan(view(trial.instance))) and shows(examine(trial, quick))

    quick = shows(examine(case, True))  # the rule checker alone is far quicker than all three checks
    smallest = shrink(case, fails, Budget(_SECONDS_TO_SHRINK))
    found = examine(smallest, False)
    return (as_given(smallest), found) if shows(found) else (case, violations)  # a decoder may not repeat itself


def _kind(violation: Violation) -> str:
    """One exception must not shrink into another, such as that of a decoder which expects ten machines."""
    return violation.message.partition(": ")[0] if violation.rule == "exception" else violation.rule


def _departures(instance: Instance, chromosome: Chromosome, schedule: Schedule) -> Iterator[Violation]:
    """The genes may ask for modes that miss a pinned start, so up to one the decoder chooses."""
    rows = {(row.job, row.operation): row for row in schedule.operations}
    free = before_pinned_starts(instance)
    for job, number, mode in chromosome.steps(instance):
        row = rows[job.name, number]
        if (job.name, number) not in free and (row.machine, row.speed) != (mode.machine, mode.speed):
            runs = f"{job.name} operation {job.step_name(number)} runs on {row.machine} at speed {row.speed}"
            yield Violation("chromosome", f"{runs}, but its genes ask for {mode.machine} at speed {mode.speed}")
