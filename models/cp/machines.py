"""A machine does one thing at a time, in its open time: an operation with its setup, or a maintenance task."""

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar

from hybridfjsp.models.calendar.open_time import ALWAYS, OpenTime
from hybridfjsp.models.cp.open_time import add_fits, closed_intervals, range_of
from hybridfjsp.models.cp.variables import Variables, Visit
from hybridfjsp.models.ticks.tick_shop import FIT, PAUSE, RUN_ON, TickShop


def add_machines(model: CpModel, shop: TickShop, variables: Variables) -> None:
    """The visits must have their setups by now."""
    for machine, visits in enumerate(variables.visits_on):
        held: dict[int, list[IntervalVar]] = {FIT: [], PAUSE: [], RUN_ON: []}
        for visit in visits:
            held[visit.rule] += _holding(model, shop, variables, visit)
        tasks = [variables.maintenance[task] for task in shop.tasks_on(machine)]
        own = shop.availability[machine]
        if own.work == ALWAYS or tasks or len(held[FIT]) < sum(map(len, held.values())):
            model.add_no_overlap([*held[FIT], *held[PAUSE], *held[RUN_ON], *tasks])
        for rule, periods in ((FIT, own.work), (RUN_ON, own.up)):
            if held[rule] and periods != ALWAYS:
                model.add_no_overlap(held[rule] + closed_intervals(model, periods, variables.horizon))
        _add_open_time(model, shop, variables, machine)
        if shop.links and shop.links.pools.of_setup[machine]:
            _add_setters(model, shop, variables, machine)


def _holding(model: CpModel, shop: TickShop, variables: Variables, visit: Visit) -> list[IntervalVar]:
    """From the beginning of the setup to the end of the operation, pauses included."""
    start, end, ready = variables.start[visit.operation], variables.end[visit.operation], int(shop.ready[visit.machine])
    if isinstance(visit.setup, int):
        if ready:
            model.add(start >= ready).only_enforce_if(visit.present)
        if visit.rule == PAUSE:
            return [model.new_optional_interval_var(start, variables.length[visit.operation], end, visit.present, "")]
        return [
            model.new_optional_fixed_size_interval_var(start, variables.mode_time[mode], variables.chosen[mode], "")
            for mode in visit.modes
        ]
    times = [variables.mode_time[mode] for mode in visit.modes]
    if visit.rule == FIT and range_of(visit.setup)[1] == (setup := visit.least_setup):
        model.add(start >= ready + setup).only_enforce_if(visit.present)
        return [
            model.new_optional_fixed_size_interval_var(start - setup, setup + time, variables.chosen[mode], "")
            for mode, time in zip(visit.modes, times, strict=True)
        ]
    if visit.rule == FIT:
        length = model.new_int_var(0, range_of(visit.setup)[1] + max(times), "")
        model.add(length == visit.setup + variables.time_of(visit.modes))
        begin = model.new_int_var(ready, max(ready, variables.horizon), "")
    else:
        own = shop.setup_availability[visit.machine]
        length = model.new_int_var(min(times), max(*times, variables.horizon), "")
        model.add(length >= visit.setup + variables.time_of(visit.modes))
        begin = _setup_begin(model, variables, visit, own.work if visit.rule == PAUSE else own.open, ready)
        visit.begin = begin
    return [model.new_optional_interval_var(begin, length, end, visit.present, "")]


def _setup_begin(model: CpModel, variables: Variables, visit: Visit, time: OpenTime, ready: int) -> IntVar:
    """The setup takes the last open time before the start."""
    assert isinstance(visit.setup, IntVar)
    start, passed = variables.start[visit.operation], variables.clocks.passed
    (earliest, latest), longest = range_of(start), range_of(visit.setup)[1]
    low = max(ready, min(earliest, time.last_moment(max(0, time.passed(earliest) - longest))))
    begin, needed = model.new_int_var(low, max(low, latest), ""), _is_needed(model, visit.setup)
    model.add(begin == start).only_enforce_if([visit.present, ~needed])
    model.add(passed(time, begin) + visit.setup == passed(time, start)).only_enforce_if(visit.present)
    add_fits(model, time, begin, 1, needed)
    return begin


def _is_needed(model: CpModel, setup: IntVar) -> IntVar:
    needed = model.new_bool_var("")
    model.add(setup > 0).only_enforce_if(needed)
    model.add(setup == 0).only_enforce_if(~needed)
    return needed


def _add_open_time(model: CpModel, shop: TickShop, variables: Variables, machine: int) -> None:
    passed, working = variables.clocks.passed, dict[int, list[IntervalVar]]()
    for visit in variables.visits_on[machine]:
        start, end = variables.start[visit.operation], variables.end[visit.operation]
        for mode in visit.modes:
            time, chosen, work = variables.mode_time[mode], variables.chosen[mode], shop.mode_availability[mode].work
            if work != ALWAYS:
                add_fits(model, work, start, time if visit.rule == FIT else min(time, 1), chosen)
            if visit.rule == PAUSE and time:
                add_fits(model, work, end, 1, chosen, before=1)
                model.add(passed(work, start) + time == passed(work, end)).only_enforce_if(chosen)
                in_open_time = model.new_optional_fixed_size_interval_var(passed(work, start), time, chosen, "")
                working.setdefault(id(work), []).append(in_open_time)
    for intervals in working.values():
        model.add_no_overlap(intervals)  # redundant, but in open time the lengths are known


def _add_setters(model: CpModel, shop: TickShop, variables: Variables, machine: int) -> None:
    """They are held from the beginning of a setup until the work starts."""
    unbroken, hours = [], shop.setup_availability[machine].work
    for visit in variables.visits_on[machine]:
        if isinstance(visit.setup, int) or not range_of(visit.setup)[1]:
            continue
        start = variables.start[visit.operation]
        needed = visit.present if visit.least_setup else _is_needed(model, visit.setup)
        least = max(1, visit.least_setup)
        most = range_of(visit.setup)[1] if visit.rule == FIT else max(least, variables.horizon)
        length = model.new_int_var(least, most, "")
        if visit.rule == FIT:
            model.add(length == visit.setup).only_enforce_if(needed)
        else:
            model.add(length >= visit.setup).only_enforce_if(needed)
        begin = model.new_int_var(0, variables.horizon, "") if visit.rule == FIT else visit.begin
        visit.setting_up = model.new_optional_interval_var(begin, length, start, needed, "")
        unbroken += [visit.setting_up] * (visit.rule == FIT)
    if unbroken and hours != shop.availability[machine].work:
        model.add_no_overlap(unbroken + closed_intervals(model, hours, variables.horizon))
