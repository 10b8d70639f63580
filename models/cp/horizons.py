"""How far a model reaches. A calendar makes it grow with its horizon, and the shop's own may be years away."""

from hybridfjsp.models.bounds.proven import Claim
from hybridfjsp.models.cp.model import ShopModel
from hybridfjsp.models.cp.size import model_size
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, TARDINESS, with_limit
from hybridfjsp.models.ticks.tick_shop import NEVER, TickShop

_GROWTH = 3
_WORTH_A_STEP = 1.3  # a shorter model is passed over unless the next is so many times its size


def first_horizon(search: Search) -> int:
    return min(search.shop.horizon, search.goal.limits[MAKESPAN], 2 * search.bounds.least(MAKESPAN) + 1)


def up_to(claim: Claim, horizon: int) -> Claim:
    return with_limit(claim, MAKESPAN, min(claim[MAKESPAN], horizon))


def longest_makespan(shop: TickShop, limits: Claim) -> int:
    """If any schedule is within these limits, one that is no longer than this is."""
    longest = min(shop.horizon, limits[MAKESPAN])
    if shop.base_power and limits[ENERGY] < NEVER - 1:
        longest = min(longest, (limits[ENERGY] - shop.least_energy) // shop.base_power)
    if shop.weight.all() and limits[TARDINESS] < NEVER - 1:
        longest = min(longest, int((shop.due + limits[TARDINESS] // shop.weight).max()))
    return longest


class Horizons:
    """Rising horizons up to the shop's own, each with a model that is built when it is first needed."""

    def __init__(self, search: Search) -> None:
        self._search, shop = search, search.shop
        self._models: dict[int, ShopModel] = {}
        horizon = max(0, first_horizon(search))
        self._sizes = {horizon: (size := model_size(shop, horizon))}
        while horizon < shop.horizon:
            shorter, horizon = horizon, min(shop.horizon, _GROWTH * horizon + 1)
            self._sizes[horizon] = model_size(shop, horizon)
            if self._sizes[horizon] < _WORTH_A_STEP * size:
                del self._sizes[shorter]
            else:
                size = self._sizes[horizon]

    def within(self, largest_size: float) -> list[int]:
        """The first is always among them, and so is any that has been built."""
        steps = enumerate(self._sizes.items())
        return [horizon for n, (horizon, size) in steps if not n or size <= largest_size or horizon in self._models]

    def model(self, horizon: int) -> ShopModel:
        if horizon not in self._models:
            self._models[horizon] = ShopModel(self._search.shop, horizon, self._search.bounds.least(MAKESPAN)).build()
        return self._models[horizon]
