"""The largest input that is accepted."""

from hybridfjsp.models.basics.errors import InputError, Problem

LIMITS = {"operations": 100_000, "machines": 2_000, "modes": 2_000_000}
MAX_FILE_BYTES = 200_000_000
MAX_TABLE_ROWS = 2_100_000
MAX_TABLE_CELLS = 30_000_000
MAX_ENERGY_TICKS = 2**62
MAX_NUMBER = 10**11  # a float holds four decimals exactly up to here
MAX_OPEN_PERIODS = 200_000  # of one machine, up to its last holiday or downtime
MAX_SETUP_CELLS = 50_000_000


def require_within_limit(what: str, count: int, place: str = "") -> None:
    if count > LIMITS[what]:
        message = f"{count:,} {what} are past the limit of {LIMITS[what]:,} {what}; split the shop"
        raise InputError([Problem(place, message)])
