"""Moves against a former plan in the CP-SAT model, as `shop/moves.py` counts them."""

from functools import partial
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExpr, LiteralT

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.horizons import longest_makespan
from hybridfjsp.models.cp.model import ShopModel, warn_of_overflow
from hybridfjsp.models.cp.size import affordable_size, model_size
from hybridfjsp.models.cp.variables import Variables
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.plan import MAKESPAN, Plan, Values
from hybridfjsp.models.ticks.tick_shop import Decisions, TickShop

Places = dict[int, tuple[int, int | None]]  # by operation: its machine, and the operation before it there


class Fewest(NamedTuple):
    """`proven` without a plan means that none is within the limits."""

    plan: Plan | None
    proven: bool


def places_in(shop: TickShop, plan: Decisions | Plan) -> Places:
    """Of the operations that have a mode."""
    known = np.flatnonzero(plan.mode >= 0)
    ends = shop.ends(plan.mode[known], plan.start[known]).tolist()
    labels = (shop.operation_labels[operation] for operation in known)
    places, last = Places(), dict[int, int]()
    for *_, operation in sorted(zip(plan.start[known].tolist(), ends, labels, known.tolist(), strict=True)):
        machine = int(shop.mode_machine[plan.mode[operation]])
        places[operation], last[machine] = (machine, last.get(machine)), operation
    return places


def fewest_moves(
    search: Search, former: Decisions | Places, limits: Values, hint: Plan | None, budget: Budget
) -> Fewest:
    """The plan within the limits with the fewest moves. `hint` must be within them.

    Only `Places` can tell of an operation whose former machine is no longer one of its own.
    """
    shop, places = search.shop, former if isinstance(former, dict) else places_in(search.shop, former)
    least, enough = search.bounds.least(MAKESPAN), longest_makespan(shop, limits)
    if enough == shop.horizon:  # operations of time 0 may need a tick between them to keep their order
        enough = min(limits[MAKESPAN], enough + int((shop.mode_time == 0).sum()))
    reach = hint.makespan if hint else 2 * least
    horizons = (max(enough, hint.makespan if hint else 0), min(enough, 2 * reach), reach)
    horizon = next((each for each in horizons if model_size(shop, each) <= affordable_size(budget)), None)
    if horizon is None or budget.seconds_left <= 0:
        return Fewest(hint, False)
    model, count = ShopModel(shop, max(0, horizon), least), partial(count_moves, shop, places)
    try:
        plan, settled = model.minimise_own(count, limits, hint, budget, search.workers, search.seed)
    except OverflowError:
        warn_of_overflow()
        return Fewest(hint, False)

    def moves(plan: Plan) -> int:
        return sum(places.get(operation, place) != place for operation, place in places_in(shop, plan).items())

    found = min(filter(None, (plan, hint)), key=moves, default=None)
    return Fewest(found, (settled and horizon >= enough) or (found is not None and not moves(found)))


def count_moves(shop: TickShop, former: Places, model: CpModel, variables: Variables) -> LinearExpr:
    """Never too few, and right at its minimum. An operation stays if nothing runs in the gap before it."""
    staying = []
    for machine, visits in enumerate(variables.visits_on):
        present = {visit.operation: visit.present for visit in visits}
        instants = [(v.operation, mode) for v in visits for mode in v.modes if not variables.mode_time[mode]]
        gaps = []
        for operation in present:
            was_on, before = former.get(operation, (None, None))
            if was_on != machine or not (before is None or before in present):
                continue
            staying.append(stays := model.new_bool_var(""))
            model.add_bool_and(present[each] for each in (before, operation) if each is not None).only_enforce_if(stays)
            gaps.append(_span(model, variables, -1 if before is None else variables.end[before], operation, stays))
            if before is not None:
                _add_order(model, shop, variables, (before, operation), [stays])
            for other, mode in instants:  # these could stand at either edge of the gap
                if other not in (before, operation):
                    ahead, both = model.new_bool_var(""), [stays, variables.chosen[mode]]
                    _add_order(model, shop, variables, (operation, other), both if before is None else [*both, ~ahead])
                    if before is not None:
                        _add_order(model, shop, variables, (other, before), [*both, ahead])
        if gaps:
            runs = (
                model.new_optional_interval_var(variables.start[n], variables.length[n], variables.end[n], here, "")
                for n, here in present.items()
            )
            model.add_no_overlap([*gaps, *runs])
    return LinearExpr.constant(len(former)) - LinearExpr.sum(staying)


def _span(model: CpModel, variables: Variables, begin: IntVar | int, operation: int, when: IntVar) -> IntervalVar:
    length = model.new_int_var(0, variables.horizon + 1, "")
    return model.new_optional_interval_var(begin, length, variables.start[operation], when, "")


def _add_order(
    model: CpModel, shop: TickShop, variables: Variables, pair: tuple[int, int], when: list[LiteralT]
) -> None:
    """Two operations of time 0 at one moment count as being in the order of their labels."""
    first, second = pair
    model.add(variables.end[first] <= variables.start[second]).only_enforce_if(when)
    if shop.operation_labels[second] < shop.operation_labels[first]:
        model.add(variables.start[first] < variables.end[second]).only_enforce_if(when)
