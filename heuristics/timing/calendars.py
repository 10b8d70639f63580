"""Open time in arrays, and the walks forward and backward through it.

A walk never fails. Backward, all time before 0 counts as open. Forward, work that fits nowhere lands past the shop's
horizon, which marks its plan as no plan.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import INT, Array, inlined, step
from hybridfjsp.heuristics.timing.bookings import Bookings, pack_bookings
from hybridfjsp.models.calendar.open_time import FOREVER, OpenTime
from hybridfjsp.models.ticks.tick_shop import FIT, TickShop

_PERIOD = np.dtype([(name, np.int64) for name in ("begin", "end", "passed")])
_SIZES = ("last_end", "cycle", "per_cycle", "longest", "bucket_bits", "last_bucket")
_CALENDAR = np.dtype([(name, np.int64) for name in (*_SIZES, "first_bucket", "first_repeating", "last")])
_MODE = np.dtype([(name, np.uint32) for name in ("rule", "work", "open", "up", "machine_work")])
_SETTING = np.dtype([(name, np.uint32) for name in ("work", "open")])
_MOST_CYCLES, _PERIODS_IN_ALL_CYCLES = 60, 200_000  # laid out ahead, which spares most look-ups a division
_BUCKETS_PER_PERIOD = 4


class Calendars(NamedTuple):
    """Each distinct calendar is a run of `period`. A bucket is a stretch of time, and holds its first period."""

    period: Array
    calendar: Array
    bucket: Array
    mode: Array  # its rule and the calendars of its `Availability`; the maintenance tasks follow the operations' modes
    work: Array  # by machine, like the next
    setting: Array  # the calendars of its setups
    bookings: Bookings
    nowhere: int


def pack_calendars(shop: TickShop, tasks: Array) -> Calendars | None:
    """None where machines can always work and nothing is booked: the kernels are then compiled without calendars."""
    if not (shop.has_calendar or shop.has_bookings):
        return None
    numbers: dict[OpenTime, int] = {}

    def number(time: OpenTime) -> int:
        return numbers.setdefault(time, len(numbers))

    by_machine = np.array([[number(each.work), number(each.open), number(each.up)] for each in shop.availability])
    setting = np.array([[number(each.work), number(each.open)] for each in shop.setup_availability])
    by_mode = by_machine[shop.mode_machine]
    if shop.links:
        distinct = {id(each): each for each in shop.mode_availability}
        shared = {key: [number(each.work), number(each.open), number(each.up)] for key, each in distinct.items()}
        by_mode = np.array([shared[id(each)] for each in shop.mode_availability])
    of_tasks = np.array([number(shop.task_periods[task]) for task in tasks.tolist()], np.int64)
    columns = np.vstack(
        [
            np.c_[shop.mode_rule, by_mode, by_machine[shop.mode_machine, 0]],
            np.c_[np.full(len(tasks), FIT), of_tasks, of_tasks, of_tasks, of_tasks],
        ]
    )
    cycles = min(_MOST_CYCLES, 1 + _PERIODS_IN_ALL_CYCLES // (1 + sum(time.repeating for time in numbers)))
    periods, calendars, buckets = [], [], []
    first = first_bucket = 0
    for time in numbers:
        rows = _laid_out(time, cycles, shop.horizon + 1)
        bits, bucket = _buckets(rows[:, 1])
        longest = int(np.diff(rows[-time.repeating :, :2]).max()) if time.repeating else FOREVER
        stop = first + len(rows)
        sizes = rows[-1, 1], time.cycle, time.per_cycle, longest, bits, len(bucket) - 2
        calendars.append((*sizes, first_bucket, stop - time.repeating, stop - 1))
        periods.append(rows)
        buckets.append(first + bucket)
        first, first_bucket = stop, first_bucket + len(bucket)
    return Calendars(
        period=np.rec.fromarrays(np.vstack(periods).T, _PERIOD),
        calendar=np.rec.fromrecords(calendars, _CALENDAR),
        bucket=np.concatenate(buckets).astype(np.uint32),
        mode=np.rec.fromarrays(columns.T, _MODE),
        work=by_machine[:, 0].astype(np.uint32),
        setting=np.rec.fromarrays(setting.T, _SETTING),
        bookings=pack_bookings(shop, tasks),
        nowhere=shop.horizon + 1,
    )


def _laid_out(time: OpenTime, cycles: int, nowhere: int) -> Array:
    """Rows of begin, end and the open time passed before."""
    spans = np.array([(-FOREVER, -1), *time.periods], np.int64)
    if time.repeating:
        spans = np.vstack([spans, *(spans[-time.repeating :] + time.cycle * n for n in range(1, cycles + 1))])
    elif spans[-1, 1] < FOREVER:
        spans = np.vstack([spans, [nowhere, FOREVER]])
    return np.c_[spans, np.cumsum([0, 0, *np.diff(spans[1:-1]).ravel()])[: len(spans)]]


def _buckets(ends: Array) -> tuple[int, Array]:
    """The last bucket takes all later times, so that one far date does not make them all coarse."""
    usual = int(np.median(np.diff(ends[ends < FOREVER], prepend=-2)))
    bits = max(0, usual.bit_length() - 2)
    count = _BUCKETS_PER_PERIOD * len(ends)
    edges = np.minimum(np.arange(count), FOREVER >> bits) << bits
    return bits, np.append(np.searchsorted(ends, edges).clip(max=len(ends) - 1), len(ends) - 1)


@inlined
def locate(calendars: Calendars, number: int, time: int) -> tuple[int, int]:
    """The first period that does not end before a time from 0 on, and how much later than listed it comes."""
    calendar, shift = calendars.calendar[number], 0
    if time > calendar.last_end:
        shift = ((time - calendar.last_end - 1) // calendar.cycle + 1) * calendar.cycle
        time -= shift
    bucket = np.uint64(calendar.first_bucket + min(time >> calendar.bucket_bits, calendar.last_bucket))
    low, high = INT(calendars.bucket[bucket]), INT(calendars.bucket[bucket + np.uint64(1)])
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if calendars.period[np.uint64(middle)].end < time else (low, middle)
    return low, shift


@inlined
def span(calendars: Calendars, index: int, shift: int) -> tuple[int, int]:
    period = calendars.period[np.uint64(index)]
    return period.begin + shift, period.end + shift


@inlined
def passed(calendars: Calendars, number: int, time: int) -> int:
    """The open time up to a moment."""
    if time <= 0:
        return 0
    index, shift = locate(calendars, number, time)
    total = calendars.period[index].passed + max(0, time - span(calendars, index, shift)[0])
    if shift:
        total += shift // calendars.calendar[number].cycle * calendars.calendar[number].per_cycle
    return total


@step
def fit_after(calendars: Calendars, number: int, time: int, length: int) -> int:
    """The first start from `time` on at which this length lies within one period."""
    calendar = calendars.calendar[number]
    index, shift = locate(calendars, number, time)
    while length <= calendar.longest or index < calendar.first_repeating:
        begin, end = span(calendars, index, shift)
        if max(begin, time) + length <= end:
            return max(begin, time)
        index += 1
        if index > calendar.last:
            index, shift = calendar.first_repeating, shift + calendar.cycle
    return max(time, calendars.nowhere)


@step
def fit_before(calendars: Calendars, number: int, time: int, length: int) -> int:
    """The last start at which this length lies within one period and ends by `time`."""
    if time < 0:
        return time - length
    calendar = calendars.calendar[number]
    index, shift = locate(calendars, number, time)
    if length > calendar.longest:
        index, shift = min(index, calendar.first_repeating), 0
    while True:
        begin, end = span(calendars, index, shift)
        if min(end, time) - length >= begin:
            return min(end, time) - length
        if shift and index == calendar.first_repeating:
            index, shift = calendar.last + 1, shift - calendar.cycle
        index -= 1


@step
def work_after(calendars: Calendars, number: int, time: int, amount: int) -> int:
    """When this much open time has just passed since `time`."""
    if amount == 0:
        return time
    calendar = calendars.calendar[number]
    index, shift = locate(calendars, number, time)
    while True:
        begin, end = span(calendars, index, shift)
        begin = max(begin, time)
        if begin + amount <= end:
            return begin + amount
        amount -= end - begin
        index += 1
        if index > calendar.last:
            whole = (amount - 1) // calendar.per_cycle
            amount -= whole * calendar.per_cycle
            index, shift = calendar.first_repeating, shift + (whole + 1) * calendar.cycle


@step
def work_before(calendars: Calendars, number: int, time: int, amount: int) -> int:
    """The last moment from which this much open time passes until `time`."""
    if amount == 0 or time < 0:
        return time - amount
    calendar = calendars.calendar[number]
    index, shift = locate(calendars, number, time)
    while True:
        begin, end = span(calendars, index, shift)
        end = max(begin, min(end, time))
        if end - amount >= begin:
            return end - amount
        amount -= end - begin
        if shift and index == calendar.first_repeating:
            whole = min((amount - 1) // calendar.per_cycle, shift // calendar.cycle - 1)
            amount -= whole * calendar.per_cycle
            index, shift = calendar.last + 1, shift - (whole + 1) * calendar.cycle
        index -= 1
