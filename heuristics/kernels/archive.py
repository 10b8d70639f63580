"""The non-dominated solutions that a search has met."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, inlined, scratch, step

_MOST_BYTES = 32_000_000


class Archive(NamedTuple):
    """The first `size[0]` scores rise in the first column and fall in the second. `genes[slot[i]]` has score i."""

    size: Array
    score: Array
    slot: Array
    genes: Array


def new_archive(layers: int, width: int, capacity: int) -> Archive:
    capacity = max(16, min(capacity, _MOST_BYTES // (4 * layers * width)))
    genes = np.zeros((capacity + 1, layers, width), np.uint32)
    return Archive(scratch(1), np.zeros((capacity + 1, 2)), np.arange(capacity + 1), genes)


def members(archive: Archive) -> list[Array]:
    return [archive.genes[slot] for slot in archive.slot[: archive.size[0]]]


@inlined
def _count_up_to(archive: Archive, first: float) -> int:
    low, high = 0, archive.size[0]
    while low < high:
        middle = (low + high) // 2
        if archive.score[middle, 0] <= first:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def is_new(archive: Archive, first: float, second: float) -> bool:
    """Whether no member is as good in both scores."""
    count = _count_up_to(archive, first)
    return bool(count == 0 or archive.score[count - 1, 1] > second)


@step
def admit(archive: Archive, first: float, second: float) -> int:
    """Enters a score that `is_new`, and returns the slot for its genes."""
    place = _count_up_to(archive, first)
    if place and archive.score[place - 1, 0] == first:
        place -= 1
    while place < archive.size[0] and archive.score[place, 1] >= second:
        _remove(archive, place)
    slot: int = archive.slot[archive.size[0]]
    for index in range(archive.size[0], place, -1):
        _move(archive, index - 1, index)
    archive.score[place, 0], archive.score[place, 1], archive.slot[place] = first, second, slot
    archive.size[0] += 1
    if archive.size[0] == len(archive.slot):
        _remove(archive, _least_contributor(archive))
    return slot


@inlined
def _move(archive: Archive, source: int, target: int) -> None:
    archive.score[target, 0], archive.score[target, 1] = archive.score[source, 0], archive.score[source, 1]
    archive.slot[target] = archive.slot[source]


@inlined
def _remove(archive: Archive, place: int) -> None:
    freed = archive.slot[place]
    archive.size[0] -= 1
    for index in range(place, archive.size[0]):
        _move(archive, index + 1, index)
    archive.slot[archive.size[0]] = freed


@inlined
def _least_contributor(archive: Archive) -> int:
    score, least, place = archive.score, np.inf, 1
    for index in range(1, archive.size[0] - 1):
        area = (score[index + 1, 0] - score[index, 0]) * (score[index - 1, 1] - score[index, 1])
        if area < least:
            least, place = area, index
    return place
