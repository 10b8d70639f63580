"""Weights from experts' fuzzy judgment matrices. Fractions keep a matrix that is right on the limit from failing."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations, product
from numbers import Real
from typing import Any

from hybridfjsp.models.basics.errors import InputError, quoted
from hybridfjsp.models.basics.numbers import as_fraction

Matrix = list[list[Fraction]]

_LEAST, _EQUAL, _MOST = Fraction(1, 10), Fraction(1, 2), Fraction(9, 10)
_MOST_INCONSISTENCY = Fraction(1, 10)


def fuzzy_weights(*judgments: float | Sequence[Sequence[float]]) -> tuple[float, ...]:
    """The mean of the experts' weights, by fuzzy AHP. Give one judgment for each expert.

    A judgment is an n × n matrix. Entry i, j says how much objective i counts against objective j, from 0.1 (far
    less) through 0.5 (the same) to 0.9 (far more), and adds up to 1 with entry j, i. For two objectives the one number
    in row 1, column 2 is enough: `fuzzy_weights(0.6, 0.7, 0.4)` gives the default weights.

    Raises:
        InputError: A matrix is malformed, or fails the consistency test.
    """
    if not judgments:
        raise InputError("give a judgment for each expert, such as fuzzy_weights(0.6, 0.7)")
    experts: list[list[Fraction]] = []
    for number, judgment in enumerate(judgments, 1):
        try:
            matrix = _checked_matrix(judgment)
            _require_consistency(matrix)
        except InputError as error:
            raise InputError(f"judgment {number}: {error}") from None
        if experts and len(matrix) != len(experts[0]):
            sizes = f"judgment {number} compares {len(matrix)} objectives, and judgment 1 compares {len(experts[0])}"
            raise InputError(f"{sizes}; give matrices of one size")
        experts.append(_weights(matrix))
    return tuple(float(sum(column) / len(experts)) for column in zip(*experts, strict=True))


def _weights(matrix: Matrix) -> list[Fraction]:
    size = len(matrix)
    return [(sum(row) + Fraction(size, 2) - 1) / (size * (size - 1)) for row in matrix]


def _require_consistency(matrix: Matrix) -> None:
    """The compatibility index is the mean distance from the matrix that the weights themselves imply."""
    weights, places = _weights(matrix), list(product(range(len(matrix)), range(len(matrix))))
    implied = {(i, j): weights[i] / (weights[i] + weights[j]) for i, j in places}
    distances = {(i, j): abs(matrix[i][j] - implied[i, j]) for i, j in places}
    index = sum(distances.values(), Fraction(0)) / len(places)
    if index > _MOST_INCONSISTENCY:
        i, j = max(places, key=distances.__getitem__)
        raise InputError(
            f"it fails the consistency test, with an index of {float(index):.4f} where 0.1 is the most; "
            f"row {i + 1}, column {j + 1} fits worst, so move it from {float(matrix[i][j]):g} "
            f"towards {float(implied[i, j]):.2f}, and its mirror entry with it"
        )


def _checked_matrix(judgment: Any) -> Matrix:
    if isinstance(judgment, Real):
        entry = _checked_entry(judgment, "it")
        return [[_EQUAL, entry], [1 - entry, _EQUAL]]
    rows = [_listed(row) for row in _listed(getattr(judgment, "values", judgment))]  # a DataFrame has `values`
    if len(rows) < 2 or any(len(row) != len(rows) for row in rows):
        raise InputError("give one number such as 0.6, or a square matrix with a row and a column for each objective")
    matrix = [
        [_checked_entry(entry, f"row {i}, column {j}") for j, entry in enumerate(row, 1)]
        for i, row in enumerate(rows, 1)
    ]
    for i, row in enumerate(matrix):
        if row[i] != _EQUAL:
            raise InputError(f"row {i + 1}, column {i + 1} compares an objective with itself; make it 0.5")
    for i, j in combinations(range(len(matrix)), 2):
        if matrix[i][j] + matrix[j][i] != 1:
            pair = f"row {i + 1}, column {j + 1} and row {j + 1}, column {i + 1}"
            raise InputError(f"{pair} must add up to 1; make the second {float(1 - matrix[i][j]):g}")
    return matrix


def _listed(value: object) -> list[object]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else []


def _checked_entry(entry: object, place: str) -> Fraction:
    value = round(float(entry), 6) if isinstance(entry, Real) else None  # 1 - 0.9 is not quite 0.1
    if value is None or not float(_LEAST) <= value <= float(_MOST):
        raise InputError(f"{place} is {quoted(entry)}; give a number from 0.1 to 0.9, where 0.5 means equal")
    return as_fraction(value)
