"""Checks the routings that a shop keeps beside its operations."""

from collections.abc import Mapping, Sequence
from numbers import Real

from hybridfjsp.models.basics.errors import KeyPath, quoted, suggestion
from hybridfjsp.models.basics.frozen_map import FrozenMap
from hybridfjsp.models.shop.parts import NOTHING, WHEN_CLOSED, Needs, RoutingStep, Way, WhenClosed
from hybridfjsp.models.shop.routings import PIECE_DECIMALS
from hybridfjsp.models.shop.values import ValueInspector

_MOST_UNITS = 10_000


class RoutingInspector(ValueInspector):
    """A routing may name machines and resources that the shop lacks, since no order need use it."""

    def when_closed(self, rule: WhenClosed | None, path: KeyPath) -> WhenClosed | None:
        if rule is not None and rule not in WHEN_CLOSED:
            self.fault((*path, "when_closed"), f"{quoted(rule)} is not known; {suggestion(rule, WHEN_CLOSED)}")
        return rule

    def routings(self, routings: Mapping[str, Sequence[RoutingStep]]) -> FrozenMap[str, tuple[RoutingStep, ...]]:
        if not isinstance(routings, Mapping):
            self.fault(("routings",), "must be a mapping from parts to lists of RoutingStep objects")
            return FrozenMap()
        return FrozenMap(
            {
                self._name(part, ("routings",)): self._routing(steps, ("routings", part), "a routing needs a step")
                for part, steps in routings.items()
            }
        )

    def _routing(self, steps: Sequence[RoutingStep], path: KeyPath, needed: str = "") -> tuple[RoutingStep, ...]:
        return self._each(steps, RoutingStep, path, self._routing_step, needed)

    def _routing_step(self, step: RoutingStep, path: KeyPath) -> RoutingStep:
        return RoutingStep(
            self._name(step.id, (*path, "id")),
            self._each(step.ways, Way, (*path, "ways"), self._way),
            self._optional_name(step.name, (*path, "name")),
            self._optional_name(step.family, (*path, "family")),
            self.when_closed(step.when_closed, path),
            self.time(step.wait, (*path, "wait")),
        )

    def _way(self, way: Way, path: KeyPath) -> Way:
        return Way(
            self._name(way.machine, (*path, "machine")),
            self.time(way.time, (*path, "time")),
            self._number(way.time_per_piece, (*path, "time_per_piece"), PIECE_DECIMALS, False),
            self.time(way.setup, (*path, "setup")),
            self.power(way.power, (*path, "power")),
            self._name(way.speed, (*path, "speed")),
            self._units(way.needs, (*path, "needs")),
        )

    def _count(self, count: object, path: KeyPath, least: int = 1) -> int:
        if isinstance(count, Real) and not isinstance(count, bool) and count in range(least, _MOST_UNITS + 1):
            return round(float(count))
        self.fault(path, f"{quoted(count)} cannot be used; give a whole number from {least} to {_MOST_UNITS:,}")
        return _MOST_UNITS * least

    def _units(self, needs: Needs, path: KeyPath) -> Needs:
        if needs is NOTHING:
            return needs
        if not isinstance(needs, Mapping):
            self.fault(path, 'must give units by resource, such as {"Setter": 1}')
            return NOTHING
        units = {self._name(name, path): self._count(needs[name], (*path, str(name)), least=0) for name in needs}
        return FrozenMap({name: count for name, count in units.items() if count}) or NOTHING
