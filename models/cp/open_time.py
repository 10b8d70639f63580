"""Open time in the CP-SAT model: where work may lie, and how much open time has passed at a moment."""

from collections.abc import Iterable
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar

from hybridfjsp.models.calendar.open_time import ALWAYS, OpenTime, Span


def range_of(variable: IntVar) -> Span:
    domain = list(variable.proto.domain)
    return domain[0], domain[-1]


def domain_of(spans: Iterable[Span]) -> Domain:
    return Domain.from_intervals([list(span) for span in spans])


def add_fits(model: CpModel, time: OpenTime, moment: IntVar, length: int, when: IntVar, before: int = 0) -> None:
    """If `when` holds, a span of this length, which begins so much `before` the moment, lies within one period."""
    low, high = range_of(moment)
    starts = time.starts(length, max(0, low - before), high - before)
    if spans := [(first + before, last + before) for first, last in starts]:
        model.add_linear_expression_in_domain(moment, domain_of(spans)).only_enforce_if(when)
    else:
        model.add_bool_or([~when])


def closed_intervals(model: CpModel, time: OpenTime, horizon: int) -> list[IntervalVar]:
    """What overlaps none of these lies within one period. Between two periods that touch there is an empty one."""
    periods = [(-1, -1), *time.between(0, horizon), (horizon + 1, horizon + 1)]
    return [model.new_fixed_size_interval_var(end, begin - end, "") for (_, end), (begin, _) in pairwise(periods)]


class OpenClocks:
    """A moment is the sum of the open and the closed time before it. Both rise with it, and between two openings or
    closings one of them stands still. So one literal for each opening and closing settles both."""

    def __init__(self, model: CpModel) -> None:
        self._model = model
        self._known: dict[tuple[int, int], IntVar] = {}

    def passed(self, time: OpenTime, moment: IntVar) -> IntVar:
        if time == ALWAYS:
            return moment
        if (key := (id(time), moment.index)) not in self._known:
            self._known[key] = self._new_clock(time, moment)
        return self._known[key]

    def _new_clock(self, time: OpenTime, moment: IntVar) -> IntVar:
        model, (low, high) = self._model, range_of(moment)
        opened = model.new_int_var(time.passed(low), time.passed(high), "")
        closed = model.new_int_var(low - time.passed(low), high - time.passed(high), "")
        model.add(moment == opened + closed)
        for mark in sorted({mark for period in time.between(low, high) for mark in period} - {low, high}):
            reached, total = model.new_bool_var(""), time.passed(mark)
            model.add(moment >= mark).only_enforce_if(reached)
            model.add(moment < mark).only_enforce_if(~reached)
            for part, value in ((opened, total), (closed, mark - total)):
                model.add(part >= value).only_enforce_if(reached)
                model.add(part <= value).only_enforce_if(~reached)
        return opened
