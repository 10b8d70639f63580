"""What pinned starts mean to a search. Shops that have any are given calendars, so no other compiles this."""

from hybridfjsp.heuristics.kernels.compiling import Array, copy_into, inlined, step
from hybridfjsp.heuristics.timing.bookings import NO_BOOKING, booking_of, is_open, take_toward
from hybridfjsp.heuristics.timing.calendars import Calendars
from hybridfjsp.heuristics.timing.operations import earliest
from hybridfjsp.heuristics.timing.setups import Setups, setup_between


@inlined
def open_bookings(calendars: Calendars | None, next_booking: Array) -> None:
    if calendars is None:
        return
    copy_into(next_booking, calendars.bookings.first[:-1])


@inlined
def is_booked(calendars: Calendars | None, operation: int) -> bool:
    if calendars is None:
        return False
    return booking_of(calendars.bookings, operation) != NO_BOOKING


@inlined
def has_open_booking(calendars: Calendars | None, next_booking: Array, machine: int) -> bool:
    if calendars is None:
        return False
    return next_booking[machine] < calendars.bookings.first[machine + 1]


@step
def take_booking_before(
    calendars: Calendars, setups: Setups, next_booking: Array, work: tuple[int, int, int, int, int]
) -> int:
    """A booking that must be placed before some work can be, if there is one.

    `work` is an operation, the one before it in its job, its machine and time, and the end that it would have now.
    """
    bookings, (operation, job_before, machine, time, end) = calendars.bookings, work
    if is_open(bookings, next_booking, booking_of(bookings, job_before)):
        return take_toward(bookings, next_booking, booking_of(bookings, job_before))
    if not has_open_booking(calendars, next_booking, machine):
        return NO_BOOKING
    first = bookings.entry[next_booking[machine]]
    then, setup = bookings.entry[first.operation], 0
    if setups.exist:
        setup = setup_between(setups, machine, operation, then.node, time + then.time == 0)
    start = earliest(calendars, then.mode, then.time, then.start, max(end, first.free), setup)[0]
    if end <= first.start and start <= then.start:
        return NO_BOOKING
    return take_toward(bookings, next_booking, next_booking[machine])


@step
def take_any_booking(calendars: Calendars, next_booking: Array) -> int:
    for machine in range(len(next_booking)):
        if has_open_booking(calendars, next_booking, machine):
            return take_toward(calendars.bookings, next_booking, next_booking[machine])
    return NO_BOOKING


@inlined
def shown_makespan(calendars: Calendars | None, makespan: int, overdue: int) -> int:
    """A plan that misses a pin is no plan, and is marked like one with work that fits nowhere."""
    if calendars is None:
        return makespan
    return max(makespan, calendars.nowhere + overdue) if overdue > 0 else makespan
