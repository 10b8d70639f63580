"""The operation for which the hours of its machine and its people have no room, and what to do about it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hybridfjsp.models.basics.errors import quoted
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import WHEN_CLOSED, Needs
from hybridfjsp.models.shop.stay import Stay
from hybridfjsp.models.shop.wording import duration
from hybridfjsp.models.ticks.least_setups import least_setups
from hybridfjsp.models.ticks.plan import Plan
from hybridfjsp.models.ticks.tick_shop import FIT, TickShop
from hybridfjsp.solving.precedence import with_senders

_OPEN_LONGER = "lengthen the shifts or add overtime"
PAUSE_OR_OPEN_LONGER = f'set when_closed to "pause" if work may wait for the next shift, or {_OPEN_LONGER}'


class Misfit(NamedTuple):
    """`certain` is false where only one search found no room for it."""

    mode: int
    setup: int
    certain: bool


def find_misfit(shop: TickShop, plans: Sequence[Plan], *, proven: bool) -> Misfit | None:
    """One that has no room even with the shop to itself, or else the first that one of these plans left out."""
    if not shop.has_calendar:
        return None
    setups, leaves = least_setups(shop), dict[int, int]()
    released = np.maximum(shop.release[shop.operation_job], shop.not_before).tolist()
    for operation, sources in with_senders(shop):
        ready = max([released[operation], *(leaves[source] for source in sources)])
        end, mode = min((_first_end(shop, m, int(setups[m]), ready), m) for m in shop.modes_of(operation))
        if end >= FOREVER:
            return Misfit(mode, int(setups[mode]), certain=True)
        leaves[operation] = end + int(shop.wait[operation])
    for plan in plans:
        if len(left_out := np.flatnonzero(shop.ends(plan.mode, plan.start) > shop.horizon)):
            return Misfit(int(plan.mode[left_out[plan.start[left_out].argmin()]]), 0, certain=proven)
    return None


def _first_end(shop: TickShop, mode: int, setup: int, ready: int) -> int:
    machine = shop.mode_machine[mode]
    rule, time = WHEN_CLOSED[shop.mode_rule[mode]], int(shop.mode_time[mode])
    stay = Stay(shop.mode_availability[mode], rule, setup, time, shop.setup_availability[machine])
    start = stay.first_start(ready, int(shop.ready[machine]))
    return FOREVER if start >= FOREVER else stay.end(start)


def _with(needs: Needs) -> str:
    return f" with {' and '.join(map(quoted, needs))}" if needs else ""


def misfit_in_words(whole: Instance, shop: TickShop, misfit: Misfit) -> str:
    """`shop` may be what a re-plan has left of the `whole`."""
    operation, mode = shop.mode_operation[misfit.mode], shop.modes[misfit.mode]
    job = next(each for each in whole.jobs if each.name == shop.operation_labels[operation][0])
    number = len(job.operations) - (shop.routes[shop.operation_job[operation]].stop - 1 - operation)
    step = job.operations[number - 1]
    label = f"{job.name} operation {job.step_name(number)}" + (f" ({step.name})" if step.name else "")
    people, setters = step.needs_in(mode), next(m.setup_needs for m in whole.machines if m.name == mode.machine)
    needs = f"it takes {duration(whole, mode.time)} on {quoted(mode.machine)}{_with(people)}"
    if misfit.setup:
        needs += f" after a setup of at least {duration(whole, shop.scale.time(misfit.setup))}{_with(setters)}"
    elif shop.has_setups:
        needs += f", plus any setup{_with(setters)}"
    mend = PAUSE_OR_OPEN_LONGER if shop.mode_rule[misfit.mode] == FIT else _OPEN_LONGER
    if people or (setters and shop.has_setups):
        mend += ", so that they are open together for long enough"
    if misfit.certain:
        return f"no shift that is left has room for {label}: {needs}; {mend}"
    return f"no plan was found with room for {label}, though one may exist: {needs}; {mend}, or allow more time"
