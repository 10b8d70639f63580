"""What bookings mean to a search. Shops that have any are given calendars, so no other compiles this."""

from hybridfjsp.heuristics.kernels.compiling import INT, Array, copy_into, inlined, step
from hybridfjsp.heuristics.timing.bookings import NO_BOOKING, Bookings, booking_of, is_open, take_toward
from hybridfjsp.heuristics.timing.calendars import Calendars
from hybridfjsp.heuristics.timing.links import FLEET_BIT, PackedLinks
from hybridfjsp.heuristics.timing.operations import earliest, earliest_with_setters
from hybridfjsp.heuristics.timing.setups import Setups, setup_between
from hybridfjsp.models.ticks.links import OUTSIDE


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
    calendars: Calendars,
    links: PackedLinks | None,
    setups: Setups,
    next_booking: Array,
    work: tuple[int, int, int, int, int, int],
) -> int:
    """A booking that must be placed before some work can be, if there is one.

    `work` is an operation, the one before it in its job, its mode, machine and time, and the end that it would have.
    """
    bookings, (operation, job_before, mode, machine, time, end) = calendars.bookings, work
    if is_open(bookings, next_booking, booking_of(bookings, job_before)):
        return take_toward(bookings, next_booking, booking_of(bookings, job_before))
    linked = _linked_booking(links, bookings, next_booking, (operation, mode, machine, end))
    if linked != NO_BOOKING:
        return take_toward(bookings, next_booking, linked)
    if not has_open_booking(calendars, next_booking, machine):
        return NO_BOOKING
    first = bookings.entry[next_booking[machine]]
    has_room = end <= first.start
    if has_room and setups.exist and first.operation != NO_BOOKING:
        then = bookings.entry[first.operation]
        setup = setup_between(setups, machine, operation, then.node, time + then.time == 0)
        has_room = _starts_by(
            links, calendars, (then.mode, machine, then.time, setup), then.start, max(end, first.free)
        )
    return NO_BOOKING if has_room else take_toward(bookings, next_booking, next_booking[machine])


@inlined
def _starts_by(
    links: PackedLinks | None, calendars: Calendars, work: tuple[int, int, int, int], start: int, free: int
) -> bool:
    if links is None:
        return earliest(calendars, work[0], work[2], start, free, work[3])[0] <= start
    return earliest_with_setters(calendars, work, start, free)[0] <= start


@inlined
def _linked_booking(
    links: PackedLinks | None, bookings: Bookings, next_booking: Array, work: tuple[int, int, int, int]
) -> int:
    """An open one that feeds an operation, or whose units or vehicle it might take."""
    if links is None:
        return NO_BOOKING
    operation, mode, machine, end = work
    for leg in links.leg[links.leg_first[operation] : links.leg_first[operation + 1]]:
        if leg.source != OUTSIDE and is_open(bookings, next_booking, booking_of(bookings, leg.source)):
            return booking_of(bookings, leg.source)
    mask = links.mask[links.mode_needs[mode]] | links.mask[links.setup_needs[machine]] | 1 << FLEET_BIT
    for claim in bookings.claim[: len(bookings.claim) if mask & bookings.claimed else 0]:
        if claim.since < end and claim.mask & mask and is_open(bookings, next_booking, claim.booking):
            return INT(claim.booking)
    return NO_BOOKING


@step
def take_any_booking(calendars: Calendars, next_booking: Array) -> int:
    for machine in range(len(next_booking)):
        if has_open_booking(calendars, next_booking, machine):
            return take_toward(calendars.bookings, next_booking, next_booking[machine])
    return NO_BOOKING


@inlined
def shown_makespan(calendars: Calendars | None, makespan: int, overdue: int) -> int:
    """A plan that misses a pin or a window is no plan, and is marked like one with work that fits nowhere."""
    if calendars is None:
        return makespan
    return max(makespan, calendars.nowhere + overdue) if overdue > 0 else makespan
