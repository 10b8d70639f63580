"""A binary heap of numbers with keys, least first, in a stretch of an array."""

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, step

ENTRY = np.dtype([("key", np.float64), ("number", np.int64)])


@step
def push(heap: Array, size: int, key: float, number: int) -> None:
    """Into a heap of `size` entries, which then has one more."""
    while size and heap[(size - 1) >> 1].key > key:
        parent = (size - 1) >> 1
        heap[size].key, heap[size].number = heap[parent].key, heap[parent].number
        size = parent
    heap[size].key, heap[size].number = key, number


@step
def remove(heap: Array, size: int, place: int) -> None:
    """From a heap of `size` entries, which then has one fewer."""
    size -= 1
    while 2 * place + 1 < size:  # the hole sinks to the bottom, and the last entry rises from there
        child = 2 * place + 1
        child += child + 1 < size and heap[child + 1].key < heap[child].key
        heap[place].key, heap[place].number = heap[child].key, heap[child].number
        place = child
    if place < size:
        push(heap, place, heap[size].key, heap[size].number)
