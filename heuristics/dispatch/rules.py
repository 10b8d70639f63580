"""The priority rules, each as the terms of one index."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from hybridfjsp.heuristics.dispatch.queues import Rule
from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.heuristics.plans.graph import Graph, best_by_option
from hybridfjsp.models.ticks.links import OUTSIDE, Legs
from hybridfjsp.models.ticks.tick_shop import NEVER, TickShop

TEXTBOOK_RULES = ("edd", "spt", "fifo", "mwkr", "atcs")
_ELAPSED_PER_WORK = 3  # work, with its queues and nights, takes about so many times its length; a wait does not
_NO_DELAY = 1e6  # a textbook rule never leaves a machine waiting for work of more priority


class Rules:
    """`energy_price` is in time ticks for an energy tick; at 0, each machine runs at its fastest."""

    def __init__(self, shop: TickShop, graph: Graph, energy_price: float = 0.0) -> None:
        self._shop = shop
        self._mode_price = energy_price * graph.mode_energy.astype(float)
        self.option_mode = best_by_option(graph, shop.mode_time + self._mode_price)
        self._time = np.minimum.reduceat(shop.mode_time[self.option_mode], graph.first_option[:-1].astype(int))
        self._usual = max(1.0, float(self._time.mean()))
        stay = self._time + shop.wait // _ELAPSED_PER_WORK
        done = np.cumsum(stay)
        self.work_left = (done[shop.job_first[shop.operation_job + 1] - 1] - done + stay).astype(float)
        self._job_work = np.maximum(self.work_left[shop.job_first[:-1]], 1)
        last_due = shop.horizon + shop.due[shop.due < NEVER].max(initial=0)
        self._due = np.minimum(shop.due, last_due)[shop.operation_job].astype(float)
        weight = shop.weight / max(1.0, float(shop.weight.mean()))
        self._weight = np.maximum(weight, 0.01)[shop.operation_job]
        if shop.links:
            self._pass_urgency_to_feeders(shop.links.legs, stay)
        self._zeros = np.zeros(shop.operation_count)

    def _pass_urgency_to_feeders(self, legs: Legs, stay: Array) -> None:
        """A sub-assembly is as urgent as the most urgent job that it goes into, and has that job's work ahead."""
        left, due, weight, stays = self.work_left.tolist(), self._due.tolist(), self._weight.tolist(), stay.tolist()
        first, sources = legs.first.tolist(), legs.source.tolist()
        for target in self._shop.feeding_order[::-1].tolist():
            for source in sources[first[target] : first[target + 1]]:
                if source != OUTSIDE:
                    weight[source], through = max(weight[source], weight[target]), stays[source] + left[target]
                    if due[target] - through < due[source] - left[source]:
                        due[source], left[source] = due[target], through
        self.work_left, self._due, self._weight = np.array(left, float), np.array(due), np.array(weight)

    def textbook(self, name: str) -> Rule:
        if name == "atcs":
            return self.atcs(2.0, 1.0)
        base = {"edd": self._due, "spt": self._time.astype(float), "fifo": self._zeros, "mwkr": -self.work_left}[name]
        return self.plain(base, delay_price=_NO_DELAY, arrival_price=float(name == "fifo"))

    def atcs(self, slack_scale: float, setup_scale: float) -> Rule:
        """Apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo), as minus its logarithm."""
        scale = slack_scale * self._usual
        base = scale * np.log(np.maximum(self._time, 0.5) / self._weight)
        urgent_at = self._due - 2 * self.work_left + self._time
        setup_price = scale / (setup_scale * self._usual_setup)
        return self.plain(base, setup_price=setup_price, delay_price=_NO_DELAY)._replace(urgent_at=urgent_at)

    def modified_due_date(self, allowance: float, haste: float, setup_share: float) -> Rule:
        """An operation is due `allowance` times its job's remaining work before the job is. Among late ones, the
        least work for its weight goes first. A machine waits for more priority, the less `haste` there is."""
        rule = self.plain(self._zeros, setup_price=haste * setup_share, delay_price=haste + 1, foresight=self._usual)
        return rule._replace(floor=self.work_left / self._weight, urgent_at=self._due - allowance * self.work_left)

    def most_work_left(self, haste: float, setup_share: float, foresight: float) -> Rule:
        """`foresight` is in usual times."""
        return self.plain(
            -self.work_left, setup_price=haste * setup_share, delay_price=haste, foresight=foresight * self._usual
        )

    def for_tardiness(self) -> Iterator[Rule]:
        """The likeliest winners first, for a caller who runs out of time."""
        for terms in ((3, 10, 1), (2, 10, 2), (3, 4, 2), (4, 10, 2), (2, 4, 1), (3, 20, 1.5)):
            yield self.modified_due_date(*terms)
        yield from map(self.textbook, TEXTBOOK_RULES)

    def for_makespan(self) -> Iterator[Rule]:
        after = self.work_left - self._time
        if self._shop.has_setups or self._shop.has_calendar:
            yield from (self.most_work_left(*terms) for terms in ((10, 0.5, 0), (10, 1, 3), (1, 3, 0.3), (3, 3, 1)))
        yield from (self.plain(base, delay_price=_NO_DELAY) for base in (-after, 2 * self._time - after))
        yield self.by_slope()
        yield from map(self.textbook, ("mwkr", "fifo", "spt"))

    def by_slope(self) -> Rule:
        """After Palmer: jobs whose work lies late in their route go first, which fills a flow line soonest."""
        shop, job = self._shop, self._shop.operation_job
        place = (np.arange(len(job)) - shop.job_first[job] + 0.5) / np.diff(shop.job_first)[job] - 0.5
        slope = np.add.reduceat(self._time * place, shop.job_first[:-1]) / self._job_work
        return self.plain(-100 * self._usual * slope[job], delay_price=_NO_DELAY)

    def in_step(self) -> Array:
        """An order in which all jobs get on by equal shares of their work: right where long jobs end together."""
        share = (self.work_left - self._time / 2) / self._job_work[self._shop.operation_job]
        return np.argsort(-share, kind="stable")

    def plain(
        self,
        base: Array,
        setup_price: float = 0,
        delay_price: float = 0,
        arrival_price: float = 0,
        foresight: float = 0,
    ) -> Rule:
        prices = float(setup_price), float(delay_price), float(arrival_price)
        return Rule(
            base,
            self._zeros,
            self._zeros,
            *prices,
            int(foresight),
            int(self._usual / 3) + 1,
            self.option_mode,
            self._mode_price,
        )

    @cached_property
    def _usual_setup(self) -> float:
        times = np.append(self._shop.setup_time, self._shop.own_setup)
        return float(times[times > 0].mean()) if self._shop.has_setups else 1.0
