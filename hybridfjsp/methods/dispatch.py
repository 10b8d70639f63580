"""The baseline that planners know: a priority rule, in one pass."""

from dataclasses import dataclass

from hybridfjsp.heuristics.dispatch.rules import TEXTBOOK_RULES
from hybridfjsp.heuristics.local.seeding import rules_for, seed
from hybridfjsp.heuristics.local.team import Team
from hybridfjsp.models.basics.errors import InputError, quoted, suggestion
from hybridfjsp.models.search import Needs, Outcome, Search, trial_search

_BEST = "best"


@dataclass(frozen=True)
class Dispatch:
    """`rule` is one of the textbook's, or "best" for the best of those and of several that look ahead."""

    rule: str = _BEST

    def __post_init__(self) -> None:
        if self.rule.lower() not in (known := (_BEST, *TEXTBOOK_RULES)):
            raise InputError(f"there is no rule {quoted(self.rule)}; {suggestion(self.rule, known)}")

    def compile(self, needs: Needs) -> None:
        self.run(trial_search(needs))

    def run(self, search: Search) -> Outcome:
        team, name = Team(search), self.rule.lower()
        plans = seed(team, rules_for(team, None if name == _BEST else name), search.budget)
        return Outcome(plans, len(plans))
