import math
import random
from itertools import pairwise

import numpy as np
import pytest

from hybridfjsp.heuristics.kernels.archive import admit, is_new, members, new_archive
from hybridfjsp.heuristics.wolves.ranking import new_ranking, sort_best_first


def best_of(points):
    return sorted({p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)})


def peeled(points):
    """Rank and crowding distance of every point. A copy waits for a later rank."""
    spans = [max(values) - min(values) for values in zip(*points, strict=True)]
    left, rank = list(points), 0
    while left:
        front = best_of(left)
        for place, point in enumerate(front):
            left.remove(point)
            crowding = math.inf
            if 0 < place < len(front) - 1:
                crowding = sum(abs(front[place + 1][k] - front[place - 1][k]) / spans[k] for k in (0, 1))
            yield point, rank, crowding
        rank += 1


def test_sorting_agrees_with_peeling_off_one_front_after_another():
    for seed in range(100):
        chance = random.Random(seed)
        points = [(chance.randint(0, 12), chance.randint(0, 30)) for _ in range(chance.randint(1, 40))]
        rows, ranking = np.arange(len(points)), new_ranking(len(points))
        sort_best_first(rows, np.array(points, float), ranking)
        found, expected = (
            sorted((points[r], ranking.rank[r], ranking.crowding[r]) for r in rows),
            sorted(peeled(points)),
        )
        assert [row[:2] for row in found] == [row[:2] for row in expected]
        assert [row[2] for row in found] == pytest.approx([row[2] for row in expected])
        keys = [(ranking.rank[row], -ranking.crowding[row]) for row in rows]
        assert keys == sorted(keys)


def area(front):
    return sum((right[0] - left[0]) * (1000 - left[1]) for left, right in pairwise(front))


@pytest.mark.parametrize("capacity", [16, 200])
def test_the_archive_keeps_the_best_points_with_their_genes(capacity):
    overflows = 0
    for seed in range(10):
        chance, archive, expected = random.Random(seed), new_archive(1, 2, capacity), []
        for _ in range(150):
            first = chance.randint(0, 80)
            point = first, 80 - first + chance.randint(0, 8)
            if is_new(archive, *point):
                archive.genes[admit(archive, *point)] = point
            expected = best_of([*expected, point])
            if len(expected) > capacity:
                overflows += 1
                expected = max((expected[:n] + expected[n + 1 :] for n in range(1, capacity)), key=area)
            assert [tuple(genes[0]) for genes in members(archive)] == expected
            assert list(map(tuple, archive.score[: archive.size[0]])) == expected
    assert bool(overflows) == (capacity == 16)
