"""Which kernels local search needs, and for each group a trial that loads or compiles it."""

from functools import partial

from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.heuristics.kernels.side_by_side import Loader
from hybridfjsp.heuristics.local.effort import Effort
from hybridfjsp.heuristics.local.front_search import FrontSearch
from hybridfjsp.heuristics.local.seeding import rules_for
from hybridfjsp.heuristics.local.team import Team
from hybridfjsp.heuristics.local.walk_search import WalkSearch
from hybridfjsp.heuristics.pricing.bounding import compile_pricing
from hybridfjsp.heuristics.tabu.stepping import Tenure
from hybridfjsp.models.search import Needs, trial_search
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, TARDINESS


def loaders(needs: Needs) -> list[Loader]:
    """Those that need no other's kernels come last, where a second process begins."""
    plain, only_punctual = not needs.links, TARDINESS in needs.objectives and MAKESPAN not in needs.objectives
    wanted = {
        _seeded: True,
        _sweeps: plain and (ENERGY in needs.objectives or TARDINESS not in needs.objectives),
        _walks: needs.links or needs.calendar or TARDINESS in needs.objectives,
        _tabu: plain and not (only_punctual or needs.small_front),
        _dispatch: True,
    }
    return [*(partial(trial, needs) for trial, is_needed in wanted.items() if is_needed), compile_pricing]


def _first_genes(team: Team) -> Array:
    worker = team.workers[0]
    return worker.build(team.dispatch_order(worker), team.search.shop.mode_time.astype(float), 1)


def _seeded(needs: Needs) -> Team:
    team = Team(trial_search(needs))
    team.keep(team.workers[0], _first_genes(team))
    team.exchange_all()
    return team


def _sweeps(needs: Needs) -> None:
    team = _seeded(needs)
    team.run(team.search.budget, FrontSearch(team).one_run)


def _walks(needs: Needs) -> None:
    team = _seeded(needs)
    team.run(team.search.budget, WalkSearch(team).one_run)


def _tabu(needs: Needs) -> None:
    team = Team(search := trial_search(needs))
    team.workers[0].tabu_search(_first_genes(team), Tenure(1, 1, 0.0), 1, 0, Effort(search.budget, 1, 1, search.tally))


def _dispatch(needs: Needs) -> None:
    team = Team(trial_search(needs))
    team.workers[0].dispatch(next(rules_for(team)))
