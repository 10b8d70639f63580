"""A binary heap of items with keys, least first, in a stretch of an array."""

import numpy as np

from hybridfjsp.heuristics.compiling import Array, step

ENTRY = np.dtype([("key", np.float64), ("item", np.int64)])


@step
def push(heap: Array, size: int, key: float, item: int) -> None:
    """Into a heap of `size` entries, which then has one more."""
    while size and heap[(size - 1) >> 1].key > key:
        parent = (size - 1) >> 1
        heap[size].key, heap[size].item = heap[parent].key, heap[parent].item
        size = parent
    heap[size].key, heap[size].item = key, item


@step
def remove(heap: Array, size: int, place: int) -> None:
    """From a heap of `size` entries, which then has one fewer."""
    size -= 1
    while 2 * place + 1 < size:  # the hole sinks to the bottom, and the last entry rises from there
        child = 2 * place + 1
        child += child + 1 < size and heap[child + 1].key < heap[child].key
        heap[place].key, heap[place].item = heap[child].key, heap[child].item
        place = child
    if place < size:
        push(heap, place, heap[size].key, heap[size].item)
