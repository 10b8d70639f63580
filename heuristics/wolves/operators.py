"""The paper's operators. Each leaves a valid chromosome valid."""

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, copy_into, fill, inlined, step
from hybridfjsp.heuristics.kernels.randomness import below, shuffle, uniform
from hybridfjsp.heuristics.plans.decoder import MA, OS, SS
from hybridfjsp.heuristics.plans.packed import PackedShop

_MUTATED_OPERATIONS = 3


@inlined
def copy_chromosome(target: Array, source: Array) -> None:
    for layer in range(len(source)):
        copy_into(target[layer], source[layer])


@inlined
def option_count(shop: PackedShop, operation: int) -> int:
    return int(shop.first_option[operation + 1] - shop.first_option[operation])


@inlined
def level_count(shop: PackedShop, option: int) -> int:
    return int(shop.option_first_mode[option + 1] - shop.option_first_mode[option])


@inlined
def draw_mode(shop: PackedShop, random: Array, wolf: Array, operation: int) -> None:
    option = shop.first_option[operation] + below(random, option_count(shop, operation))
    wolf[MA, operation], wolf[SS, operation] = option, below(random, level_count(shop, option))


@step
def take_least(shop: PackedShop, random: Array, wolf: Array, operation: int, thrift: float, load: Array) -> int:
    """Gives an operation its cheapest mode, ties at random, and returns it.

    A mode costs its energy times `thrift`, and its time and its machine's load times the rest of 1.
    """
    least, ties, chosen = np.inf, 0, 0
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        for mode in range(shop.option_first_mode[option], shop.option_first_mode[option + 1]):
            time = shop.mode_time[mode] + load[shop.mode_machine[mode]]
            total = (1 - thrift) * time + thrift * shop.mode_energy[mode]
            if total < least:
                least, ties = total, 0
            if total == least:
                ties += 1
                if below(random, ties) == 0:
                    chosen = mode
                    wolf[MA, operation], wolf[SS, operation] = option, mode - shop.option_first_mode[option]
    return chosen


@step
def random_sequence(shop: PackedShop, random: Array, wolf: Array) -> None:
    for job in range(len(shop.release)):
        for position in range(shop.job_first[job], shop.job_first[job + 1]):
            wolf[OS, position] = job
    shuffle(random, wolf[OS])


@step
def random_selection(shop: PackedShop, random: Array, wolf: Array) -> None:
    for operation in range(wolf.shape[1]):
        draw_mode(shop, random, wolf, operation)


@step
def global_selection(shop: PackedShop, random: Array, wolf: Array, jobs: Array, load: Array) -> float:
    """Job by job in random order, each operation weighs its machine's load, its own time included, against energy.

    Returns the wolf's thrift. It is drawn so that an even weighing of a usual time and energy is the median.
    """
    fill(load, 0)
    time, energy, share = 1.0, 1.0, uniform(random)
    for mode in range(len(shop.mode_energy)):
        time, energy = time + shop.mode_time[mode], energy + shop.mode_energy[mode]
    thrift = share * time / (share * time + (1 - share) * energy)
    for job in range(len(jobs)):
        jobs[job] = job
    shuffle(random, jobs)
    for job in jobs:
        for operation in range(shop.job_first[job], shop.job_first[job + 1]):
            mode = take_least(shop, random, wolf, operation, thrift, load)
            load[shop.mode_machine[mode]] += shop.mode_time[mode]
    return thrift


@step
def local_selection(shop: PackedShop, random: Array, wolf: Array, load: Array) -> None:
    """Every operation takes its least time or, for every second wolf, its least energy."""
    fill(load, 0)
    thrift = 0.0 if uniform(random) < 0.5 else 1.0
    for operation in range(wolf.shape[1]):
        take_least(shop, random, wolf, operation, thrift, load)


@inlined
def cut_points(random: Array, length: int) -> tuple[int, int]:
    one, other = below(random, length), below(random, length)
    return min(one, other), max(one, other) + 1


@inlined
def _split_jobs(random: Array, kept: Array) -> None:
    for job in range(len(kept)):
        kept[job] = below(random, 2)


@inlined
def _draw_other(random: Array, count: int, current: int) -> int:
    return (current + 1 + below(random, count - 1)) % count


@step
def avoid(shop: PackedShop, random: Array, wolf: Array, worst: Array, kept: Array) -> None:
    """Moves a wolf away from the worst one: the reverse crossovers of the Jaya step."""
    _split_jobs(random, kept)
    donor = wolf.shape[1] - 1
    for position in range(wolf.shape[1]):
        if not kept[wolf[OS, position]]:
            while kept[worst[OS, donor]]:
                donor -= 1
            wolf[OS, position] = worst[OS, donor]
            donor -= 1
    first, last = cut_points(random, wolf.shape[1])
    for operation in range(first, last):
        option, level = int(wolf[MA, operation]), int(wolf[SS, operation])
        if option == worst[MA, operation]:
            lowest = shop.first_option[operation]
            option = lowest + _draw_other(random, option_count(shop, operation), option - lowest)
        levels = level_count(shop, option)
        level = min(level, levels - 1)
        if level == worst[SS, operation]:
            level = _draw_other(random, levels, level)
        wolf[MA, operation], wolf[SS, operation] = option, level


@inlined
def _pox(child: Array, keeper: Array, donor: Array, kept: Array, spare: Array) -> None:
    """The kept jobs stay where `keeper` has them; the others fill the gaps in `donor`'s order.

    Written without branches, since the choice of job is a coin toss that the processor cannot predict.
    """
    count = 0
    for job in donor:
        spare[count] = job
        count += 1 - kept[job]
    count = 0
    for position in range(len(child)):
        job, filler = keeper[position], spare[count]
        child[position] = job if kept[job] else filler
        count += 1 - kept[job]


@step
def cross(
    random: Array, one: Array, other: Array, first_child: Array, second_child: Array, kept: Array, spare: Array
) -> None:
    """POX on OS, and two-point crossover on MA and SS."""
    _split_jobs(random, kept)
    _pox(first_child[OS], one[OS], other[OS], kept, spare)
    _pox(second_child[OS], other[OS], one[OS], kept, spare)
    first, last = cut_points(random, one.shape[1])
    for layer in range(MA, SS + 1):
        copy_into(first_child[layer], one[layer])
        copy_into(second_child[layer], other[layer])
        copy_into(first_child[layer, first:last], other[layer, first:last])
        copy_into(second_child[layer, first:last], one[layer, first:last])


@step
def mutate(shop: PackedShop, random: Array, wolf: Array, load: Array) -> None:
    """Reverses a segment of OS, and gives a few operations the machine and speed of least time."""
    first, last = cut_points(random, wolf.shape[1])
    for offset in range((last - first) // 2):
        left, right = first + offset, last - 1 - offset
        wolf[OS, left], wolf[OS, right] = wolf[OS, right], wolf[OS, left]
    fill(load, 0)
    for _ in range(1 + below(random, _MUTATED_OPERATIONS)):
        take_least(shop, random, wolf, below(random, wolf.shape[1]), 0.0, load)
