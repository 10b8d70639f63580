"""All rules of a shop as one CP-SAT model, with an expression for each objective."""

from collections.abc import Sequence

import numpy as np
from ortools.sat.python.cp_model import CpModel

from hybridfjsp.models.calendar.open_time import Span
from hybridfjsp.models.cp.constraints import Way, add_load_limits, add_routes, total_tardiness
from hybridfjsp.models.cp.energy import total_energy
from hybridfjsp.models.cp.fine_ticks import add_orders, has_fine_ticks, orders_can_help
from hybridfjsp.models.cp.fleet import Tours
from hybridfjsp.models.cp.machines import add_machines
from hybridfjsp.models.cp.pools import Use, add_pool
from hybridfjsp.models.cp.setups import add_setups
from hybridfjsp.models.cp.variables import Variables
from hybridfjsp.models.ticks.tick_shop import Decisions, Ints, TickShop


class Formulation:
    """`orders` asks for the help that fine ticks get anyway."""

    def __init__(
        self, shop: TickShop, horizon: int, least_makespan: int = 0, spans: Sequence[Span] = (), *, orders: bool = False
    ) -> None:
        self.model = model = CpModel()
        self.variables = variables = Variables(model, shop, horizon, spans)
        ways = add_routes(model, shop, variables)
        self.uses, self.tours = add_sharing(model, shop, variables, ways)
        add_load_limits(model, shop, variables, least_makespan)
        self.tardiness = total_tardiness(model, shop, variables)
        self.without_energy = model.clone()
        self.energy = total_energy(model, shop, variables, [way.trip for way in ways])
        if self.tours:
            self.energy += self.tours.empty_energy()
        self.objectives = variables.makespan, self.energy, self.tardiness
        self.needs_orders = orders_can_help(shop, variables) and has_fine_ticks(shop)
        if self.needs_orders or (orders and orders_can_help(shop, variables)):
            add_orders(model, shop, variables)

    def decisions(self, values: Ints) -> Decisions:
        """From the values of all variables."""
        chosen, start, task_start = (
            values[[variable.index for variable in group]]
            for group in (self.variables.chosen, self.variables.start, self.variables.task_start)
        )
        return Decisions(np.flatnonzero(chosen), start, task_start, self.tours.trips(values) if self.tours else None)


def add_sharing(
    model: CpModel, shop: TickShop, variables: Variables, ways: Sequence[Way]
) -> tuple[list[list[Use]], Tours | None]:
    """The rules by which work shares machines, pools and the fleet. Returns the uses by pool, and the tours."""
    for visits in variables.visits_on:
        add_setups(model, shop, variables, visits)
    add_machines(model, shop, variables)
    pools = range(len(shop.links.pools.capacity)) if shop.links else ()
    uses = [add_pool(model, shop, variables, pool) for pool in pools]
    return uses, Tours(model, shop, variables, ways, shop.fleet) if shop.fleet else None
