"""Moves against a former plan in the CP-SAT model, as `shop/moves.py` counts them."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExpr, LiteralT

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.formulation import Formulation
from hybridfjsp.models.cp.horizons import longest_makespan
from hybridfjsp.models.cp.model import ShopModel, warn_of_overflow
from hybridfjsp.models.cp.size import affordable_size, model_size
from hybridfjsp.models.cp.variables import Variables
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.places import Places
from hybridfjsp.models.ticks.plan import MAKESPAN, Plan, Values


class Fewest(NamedTuple):
    """`proven` without a plan means that none is within the limits."""

    plan: Plan | None
    proven: bool


def fewest_moves(search: Search, former: Places, limits: Values, hint: Plan | None, budget: Budget) -> Fewest:
    """The plan within the limits with the fewest moves. `hint` must be within them."""
    shop = search.shop
    least, enough = search.bounds.least(MAKESPAN), longest_makespan(shop, limits)
    if enough == shop.horizon:  # operations of time 0 may need a tick between them to keep their order
        enough = min(limits[MAKESPAN], enough + int((shop.mode_time == 0).sum()))
    reach = hint.makespan if hint else 2 * least
    horizons = (max(enough, hint.makespan if hint else 0), min(enough, 2 * reach), reach)
    horizon = next((each for each in horizons if model_size(shop, each) <= affordable_size(budget)), None)
    if horizon is None or budget.seconds_left <= 0:
        return Fewest(hint, False)
    model, count = ShopModel(shop, max(0, horizon), least), partial(count_moves, former)
    try:
        plan, settled = model.answer(count, limits, hint, budget, search.workers, search.seed)
    except OverflowError:
        warn_of_overflow()
        return Fewest(hint, False)

    moves = partial(former.moves, shop)
    found = min(filter(None, (plan, hint)), key=moves, default=None)
    return Fewest(found, (settled and horizon >= enough) or (found is not None and not moves(found)))


def count_moves(former: Places, model: CpModel, built: Formulation) -> LinearExpr:
    """Never too few, and right at its minimum. An operation stays if nothing runs in the gap before it."""
    variables, staying = built.variables, []
    for machine, visits in enumerate(variables.visits_on):
        present = {visit.operation: visit.present for visit in visits}
        instants = [(v.operation, mode) for v in visits for mode in v.modes if not variables.mode_time[mode]]
        gaps = []
        for operation in present:
            before = int(former.before[operation]) if former.before[operation] >= 0 else None
            if former.machine[operation] != machine or not (before is None or before in present):
                continue
            staying.append(stays := model.new_bool_var(""))
            model.add_bool_and(present[each] for each in (before, operation) if each is not None).only_enforce_if(stays)
            gaps.append(_span(model, variables, -1 if before is None else variables.end[before], operation, stays))
            if before is not None:
                _add_order(model, variables, (before, operation), [stays])
            for other, mode in instants:  # these could stand at either edge of the gap
                if other not in (before, operation):
                    ahead, both = model.new_bool_var(""), [stays, variables.chosen[mode]]
                    _add_order(model, variables, (operation, other), both if before is None else [*both, ~ahead])
                    if before is not None:
                        _add_order(model, variables, (other, before), [*both, ahead])
        if gaps:
            runs = (
                model.new_optional_interval_var(variables.start[n], variables.length[n], variables.end[n], here, "")
                for n, here in present.items()
            )
            model.add_no_overlap([*gaps, *runs])
    return LinearExpr.constant(int((former.machine >= 0).sum())) - LinearExpr.sum(staying)


def _span(model: CpModel, variables: Variables, begin: IntVar | int, operation: int, when: IntVar) -> IntervalVar:
    length = model.new_int_var(0, variables.horizon + 1, "")
    return model.new_optional_interval_var(begin, length, variables.start[operation], when, "")


def _add_order(model: CpModel, variables: Variables, pair: tuple[int, int], when: Sequence[LiteralT]) -> None:
    """Two operations of time 0 at one moment count as being in the order of their numbers."""
    first, second = pair
    model.add(variables.end[first] <= variables.start[second]).only_enforce_if(when)
    if second < first:
        model.add(variables.start[first] < variables.end[second]).only_enforce_if(when)
