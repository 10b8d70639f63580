"""Random numbers with explicit state (xorshift64*), so that a seed gives one result on any number of threads."""

import math

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, inlined, scratch


def new_random(*seed: int) -> Array:
    state = scratch(1, np.uint64)
    state[0] = np.random.SeedSequence([part % 2**64 for part in seed]).generate_state(1, np.uint64)[0] | np.uint64(1)
    return state


@inlined
def _bits(random: Array) -> int:
    """31 random bits."""
    state = random[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    random[0] = state
    return np.int64(np.multiply(state, np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(33))  # type: ignore[return-value]


@inlined
def below(random: Array, count: int) -> int:
    return (_bits(random) * count) >> 31


@inlined
def uniform(random: Array) -> float:
    """Strictly between 0 and 1."""
    return (_bits(random) + 0.5) * 2.0**-31


@inlined
def exponential(random: Array) -> float:
    return -math.log(uniform(random))


@inlined
def shuffle(random: Array, items: Array) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = below(random, last + 1)
        items[last], items[other] = items[other], items[last]


def between(chance: np.random.Generator, low: float, high: float) -> float:
    """For Python code: uniform in the logarithm."""
    return float(low * (high / low) ** chance.random())
