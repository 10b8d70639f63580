"""The past of a shop that keeps no progress: the plan in force has happened, as far as the edits allow."""

from collections.abc import Collection, Iterable, Iterator

from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.shop.instance import when_closed
from hybridfjsp.models.shop.progress import going_on
from hybridfjsp.models.shop.schedule import Label, Schedule
from hybridfjsp.replanning.driving import stranded, with_begun_trips
from hybridfjsp.replanning.replay import ENTER_PROGRESS, Replay
from hybridfjsp.solving.earlier_plan import EarlierPlan
from hybridfjsp.solving.facts import Fact, past_of, warn_of_some
from hybridfjsp.validation.rules.layout import Layout, ShopIndex


def assumed_past(shop: ShopIndex, now: int, plan: EarlierPlan, planned: Layout) -> Schedule:
    """Warns wherever the floor may well have gone another way. The arguments are those of `Replay`."""
    replay = Replay(shop, now, plan, planned)
    replay.play()
    facts = replay.facts()
    warn_of_some(_pauses(shop, now, facts.values()))
    warn_of_some(_missed(shop, now, plan, planned, facts))
    warn_of_some(_forgotten(shop, now, plan, planned, facts))
    past = past_of(shop.instance, now, list(facts.values()), replay.tasks)
    past = with_begun_trips(shop, past, replay.begun_trips())
    warn_of_some(stranded(shop, past))
    return past


def _pauses(shop: ShopIndex, now: int, facts: Iterable[Fact]) -> Iterator[str]:
    for label, machine, speed, _, end, _ in (fact for fact in facts if fact.state == "running"):
        step = shop.operations[label][2]
        stop = next(going_on(shop.instance, step, machine, speed).closed_between(now, end), None)
        if stop is None or when_closed(shop.instance, step, machine) == "pause":
            continue
        is_down = not shop.availability[machine].up.holds(*stop)
        why = f"{machine} is down from" if is_down else f"the shift on {machine} ends at"
        if shop.availability[machine].work.holds(stop[0], stop[0] + 1):
            why = "the shift of those who work on it ends at"
        yield (
            f"{shop.name_of(label)} is running, and {why} {shop.at(stop[0])}; it waits until {shop.at(stop[1])} and "
            f"ends at {shop.at(end)}. If it goes otherwise, {'' if is_down else 'add overtime or '}{ENTER_PROGRESS}"
        )


def _missed(shop: ShopIndex, now: int, plan: EarlierPlan, planned: Layout, started: Collection[Label]) -> Iterator[str]:
    old_now = plan.conversion.back.moment(now)
    for old, label in plan.labels.items():
        if (run := planned.runs[old]).start < old_now >= run.end and label not in started:
            yield (
                f"{shop.name_of(label)} was to be done by {shop.at(plan.conversion.moment(run.end))}, but by the "
                f"edits it cannot have started, so it is planned anew; if it has, {ENTER_PROGRESS}"
            )


def _forgotten(
    shop: ShopIndex, now: int, plan: EarlierPlan, planned: Layout, started: Collection[Label]
) -> Iterator[str]:
    """A removed step that has started does not hold up the next, though its workpiece may not be there yet."""
    old_now = plan.conversion.back.moment(now)
    for (job, number), label in plan.labels.items():
        gone = planned.runs.get((job, number - 1))
        if gone is None or (job, number - 1) in plan.labels or label in started:
            continue
        back = plan.conversion.moment(gone.leaves)
        released = max(time_units(shop.operations[label][2].release), shop.releases[job])
        if gone.start < old_now and back > max(now, released):
            yield (
                f"{gone.label} is gone from the shop, but was to keep its workpiece until {shop.at(back)}; "
                f"if it does, give {shop.name_of(label)} that release"
            )
