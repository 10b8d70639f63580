"""How much of a solve's budget goes to the lower bounds."""

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.solving.request import Request

_SHARE, _SHARE_FOR_MAKESPAN = 0.1, 0.03
_SHARE_FOR_ENERGY, _SETTLED_SECONDS_PER_OPERATION = 0.25, 0.02  # with so much time, the plans hardly miss the share
_SECONDS_PER_OPERATION = 0.0004  # with less, only the bound on energy gains anything
_PROVABLE_OPERATIONS = 24
_MOST_SECONDS, _MORE_PER_OPERATION = 1.0, 0.03  # by then the bounds have settled
_SECONDS_AFTER_A_QUICK_METHOD = 0.3
_LEAST_MICROSECONDS, _MICROSECONDS_PER_OPERATION = 5_000, 3  # for each iteration


def bounding_share(request: Request) -> float:
    """Of the time limit."""
    if not request.time_limit:
        return 0.0
    operations = request.instance.operation_count
    minds_tardiness = "tardiness" in request.objectives or request.max_tardiness is not None
    share = _SHARE if request.minds_energy or minds_tardiness else _SHARE_FOR_MAKESPAN
    if not minds_tardiness and request.minds_energy and _settles_early(request):
        share = _SHARE_FOR_ENERGY
    if not request.minds_energy and share * request.time_limit < _SECONDS_PER_OPERATION * operations:
        return 0.0
    return min(share, (_MOST_SECONDS + _MORE_PER_OPERATION * operations) / request.time_limit)


def _settles_early(request: Request) -> bool:
    """Not so a small shop, whose time goes to proofs."""
    operations = request.instance.operation_count
    return _PROVABLE_OPERATIONS < operations <= (request.time_limit or 0) / _SETTLED_SECONDS_PER_OPERATION


def bounding_budget(request: Request, searching: Budget) -> Budget:
    """Once the search has ended. Its iterations are nominal microseconds."""
    if request.time_limit is None:
        work = _MICROSECONDS_PER_OPERATION * request.instance.operation_count * (request.iterations or 0)
        return Budget(None, max(_LEAST_MICROSECONDS, work), searching.cancelled)
    seconds = min(bounding_share(request) * request.time_limit, max(_SECONDS_AFTER_A_QUICK_METHOD, searching.elapsed))
    return Budget(seconds, None, searching.cancelled)
