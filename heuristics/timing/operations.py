"""When an operation or a maintenance task can start and end.

Work waits for two kinds of thing. Its `arrival` is the latest of all that only the work itself needs, such as its
release and its workpiece. Its machine must be `free` sooner, for the setup. All answers are monotone in both, so
forward and backward passes over any order of the work are exact.

Without calendars (None), each function compiles to a sum.
"""

from hybridfjsp.heuristics.kernels.compiling import INT, inlined, step
from hybridfjsp.heuristics.timing.calendars import (
    Calendars,
    fit_after,
    fit_before,
    locate,
    passed,
    span,
    work_after,
    work_before,
)
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.ticks.tick_shop import FIT, PAUSE, RUN_ON

_UNLIMITED = FOREVER // 2


@inlined
def earliest(calendars: Calendars | None, mode: int, time: int, arrival: int, free: int, setup: int) -> tuple[int, int]:
    """The start and the end."""
    start = max(arrival, free + setup)
    if calendars is None:
        return start, start + time
    index, shift = locate(calendars, calendars.mode[mode].work, start - setup)
    begin, end = span(calendars, index, shift)
    if begin + setup <= start and start + time <= end:
        return start, start + time
    return _earliest_at_an_edge(calendars, mode, time, arrival, free, setup)


@step
def _earliest_at_an_edge(
    calendars: Calendars, mode: int, time: int, arrival: int, free: int, setup: int
) -> tuple[int, int]:
    own = calendars.mode[mode]
    if own.rule == FIT:
        start = fit_after(calendars, own.work, max(arrival - setup, free), setup + time) + setup
        return start, start + time
    number = own.work if own.rule == PAUSE else own.open
    while True:
        start = fit_after(calendars, number, max(arrival, work_after(calendars, number, free, setup)), min(time, 1))
        if own.rule == PAUSE:
            return start, work_after(calendars, number, start, time)
        index, shift = locate(calendars, own.up, start + time)
        free = span(calendars, index, shift)[0]
        if free <= work_before(calendars, number, start, setup):
            return start, start + time


@inlined
def earliest_with_setters(
    calendars: Calendars | None, work: tuple[int, int, int, int], arrival: int, free: int
) -> tuple[int, int]:
    """As `earliest`, where the setup may have other hours. `work` is a mode, its machine, its time and the setup."""
    mode, machine, time, setup = work
    if calendars is None:
        return earliest(calendars, mode, time, arrival, free, setup)
    if setup == 0 or calendars.setting[machine].work == calendars.mode[mode].work:
        return earliest(calendars, mode, time, arrival, free, setup)
    return _earliest_in_two_calendars(calendars, work, arrival, free)


@step
def _earliest_in_two_calendars(
    calendars: Calendars, work: tuple[int, int, int, int], arrival: int, free: int
) -> tuple[int, int]:
    mode, machine, time, setup = work
    own, setting = calendars.mode[mode], calendars.setting[machine]
    number = setting.open if own.rule == RUN_ON else setting.work
    while True:
        if own.rule == FIT:
            set_up = fit_after(calendars, number, max(arrival - setup, free), setup) + setup
        else:
            set_up = max(arrival, work_after(calendars, number, free, setup))
        arrival, end = earliest(calendars, mode, time, set_up, free, INT(0))
        if arrival >= calendars.nowhere or own.rule == PAUSE or (own.rule == FIT and arrival == set_up):
            return arrival, end
        if own.rule == RUN_ON:
            index, shift = locate(calendars, own.up, end)
            free = span(calendars, index, shift)[0]
            if free <= work_before(calendars, number, arrival, setup):
                return arrival, end


@inlined
def setup_begin(calendars: Calendars | None, work: tuple[int, int, int, int], start: int) -> int:
    """As `held_from`, in the setters' hours."""
    mode, machine, _, setup = work
    if calendars is None:
        return start - setup
    rule, setting = calendars.mode[mode].rule, calendars.setting[machine]
    if setup == 0 or rule == FIT:
        return start - setup
    return work_before(calendars, setting.work if rule == PAUSE else setting.open, start, setup)


@inlined
def latest(calendars: Calendars | None, mode: int, time: int, limit: int, setup: int) -> int:
    """The last start that ends by `limit`."""
    if calendars is None:
        return limit - time
    return _latest_in_open_time(calendars, mode, time, limit, setup)


@step
def _latest_in_open_time(calendars: Calendars, mode: int, time: int, limit: int, setup: int) -> int:
    own, first_tick = calendars.mode[mode], min(time, 1)
    if limit >= _UNLIMITED:
        return limit - time
    if own.rule == FIT:
        return fit_before(calendars, own.work, limit, setup + time) + setup
    if own.rule == PAUSE:
        return work_before(calendars, own.work, limit, time) if time else fit_before(calendars, own.work, limit, time)
    while True:
        start = fit_before(calendars, own.open, limit - time + first_tick, first_tick)
        length = start + time - work_before(calendars, own.open, start, setup)
        if start + time - length < 0:
            return min(start, -1)
        index, shift = locate(calendars, own.up, start + time)
        if span(calendars, index, shift)[0] <= start + time - length:
            return start
        limit = span(calendars, index - 1, shift)[1]


@inlined
def held_from(calendars: Calendars | None, mode: int, start: int, setup: int) -> int:
    """When the setup begins: by then the machine must be free."""
    if calendars is None:
        return start - setup
    if setup == 0 or start >= _UNLIMITED or calendars.mode[mode].rule == FIT:
        return start - setup
    own = calendars.mode[mode]
    return work_before(calendars, own.work if own.rule == PAUSE else own.open, start, setup)


@inlined
def working_time(calendars: Calendars | None, machine: int, begin: int, end: int) -> int:
    """The part of a span in which a machine is open and not down."""
    if calendars is None:
        return max(0, end - begin)
    return _open_between(calendars, calendars.work[machine], begin, end)


@step
def _open_between(calendars: Calendars, number: int, begin: int, end: int) -> int:
    return max(0, passed(calendars, number, end) - passed(calendars, number, begin))


@inlined
def unattended_time(calendars: Calendars | None, mode: int, time: int, end: int) -> int:
    """The part of an operation's time that it runs on while its machine is closed."""
    if calendars is None:
        return 0
    if calendars.mode[mode].rule != RUN_ON:
        return 0
    return time - _open_between(calendars, calendars.mode[mode].machine_work, end - time, end)
