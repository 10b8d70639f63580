"""Non-dominated sorting with crowding distance, for two objectives."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, inlined, scratch, step


class Ranking(NamedTuple):
    """All by row, except `front_last`, the row last added to each front."""

    rank: Array
    crowding: Array
    front_last: Array
    key: Array


def new_ranking(rows: int) -> Ranking:
    return Ranking(scratch(rows), scratch(rows, np.float64), scratch(rows), np.zeros((rows, 2)))


@step
def sort_rows(rows: Array, key: Array) -> None:
    """Shell sort by two columns; it needs no memory of its own."""
    gap = len(rows)
    while gap > 1:
        gap = max(1, gap * 4 // 11)
        for index in range(gap, len(rows)):
            row, place = rows[index], index
            while place >= gap and _precedes(key, row, rows[place - gap]):
                rows[place] = rows[place - gap]
                place -= gap
            rows[place] = row


@inlined
def _precedes(key: Array, one: int, other: int) -> bool:
    return bool(key[one, 0] < key[other, 0] or (key[one, 0] == key[other, 0] and key[one, 1] < key[other, 1]))


@inlined
def dominates(score: Array, one: int, other: int) -> bool:
    return bool(score[one, 1] <= score[other, 1] and _precedes(score, one, other))


@step
def sort_best_first(rows: Array, score: Array, ranking: Ranking) -> None:
    """Sorts by rank, then by falling crowding distance. Of equal scores only one gets the better rank, so that
    copies do not crowd out the rest."""
    sort_rows(rows, score)
    low = score[rows[0], 1]
    high = low
    for row in rows:
        low, high = min(low, score[row, 1]), max(high, score[row, 1])
    width, height = max(score[rows[-1], 0] - score[rows[0], 0], 1e-9), max(high - low, 1e-9)

    fronts = 0
    for row in rows:
        front = 0
        while front < fronts and score[ranking.front_last[front], 1] <= score[row, 1]:
            front += 1
        if front == fronts:
            fronts += 1
            ranking.crowding[row] = np.inf
        else:
            neighbour = ranking.front_last[front]
            gap = (score[row, 0] - score[neighbour, 0]) / width + (score[neighbour, 1] - score[row, 1]) / height
            ranking.crowding[neighbour] += gap
            ranking.crowding[row] = gap
        ranking.rank[row], ranking.front_last[front] = front, row
    for front in range(fronts):
        ranking.crowding[ranking.front_last[front]] = np.inf

    for row in rows:
        ranking.key[row, 0], ranking.key[row, 1] = ranking.rank[row], -ranking.crowding[row]
    sort_rows(rows, ranking.key)
