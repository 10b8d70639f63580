"""How much a re-plan moves, and what moving more would gain, in words."""

from hybridfjsp.choosing.energy import energy_in_words
from hybridfjsp.choosing.lateness import tardiness_name
from hybridfjsp.models.basics.numbers import counted
from hybridfjsp.models.shop.objectives import MOVES
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.shop.wording import duration


def moves_in_words(schedule: Schedule) -> str | None:
    """A sentence without its subject."""
    if schedule.moves is None:
        return None
    if not schedule.moves:
        return "moves no operation"
    still_open = counted(len(schedule.operations) - len(schedule.states), "open operation")
    return f"moves {schedule.moves:,} of {still_open} to another machine or place in the queue"


def free_replan_in_words(result: Result, schedule: Schedule) -> list[str]:
    """One sentence, or none if no free re-plan was made for comparison."""
    if "free_moves" not in result.stats:
        return []
    savings = {
        name: round((getattr(schedule, name) or 0) - result.stats[f"free_{name}"], 7)
        for name in result.objectives
        if name != MOVES and f"free_{name}" in result.stats
    }
    gains = [_difference(result, name, saving) for name, saving in savings.items() if saving > 0]
    if not gains:
        return ["A free re-plan (--free) found nothing better."]
    losses = "".join(f" but {_difference(result, name, saving)}" for name, saving in savings.items() if saving < 0)
    moves = counted(round(result.stats["free_moves"]), "operation")
    return [f"A free re-plan (--free) would {' and '.join(gains)}{losses}, by moving {moves}."]


def _difference(result: Result, objective: str, saving: float) -> str:
    instance, size, less = result.instance, abs(saving), "less" if saving > 0 else "more"
    if objective == "makespan":
        return f"end {duration(instance, size)} {'sooner' if saving > 0 else 'later'}"
    if objective == "tardiness":
        return f"have {duration(instance, size)} {less} {tardiness_name(instance)}"
    return f"use {energy_in_words(instance, size)} {less} energy"
