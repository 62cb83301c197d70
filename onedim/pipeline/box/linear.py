"""The banded systems of Newton's method. Both solvers leave minus the correction."""

from fbcore.arrays import Array
from fbcore.jit import inline, subroutine
from onedim.pipeline.box.energy import BALANCE
from onedim.pipeline.box.line import CONTINUITY, LEFT, MOMENTUM, RESIDUAL, RIGHT, M, P

# Diagonals below the main one. As many lie above it, and as many again fill in by pivoting.
_BELOW = 4
_VALUE = 3 * _BELOW + 1

Relation = tuple[float, float, float]  # α·δp + β·δm = γ at one node


@inline
def _carry(cells: Array, i: int, near: int, far: int, relation: Relation) -> Relation:
    """Eliminate the `near` node of cell i, which leaves a relation at its `far` one."""
    alpha, beta, gamma = relation
    a1, b1 = cells[CONTINUITY + near + P, i], cells[CONTINUITY + near + M, i]
    a2, b2 = cells[MOMENTUM + near + P, i], cells[MOMENTUM + near + M, i]
    first, second = alpha * b2 - beta * a2, beta * a1 - alpha * b1
    value = first * cells[CONTINUITY + RESIDUAL, i] + second * cells[MOMENTUM + RESIDUAL, i]
    return (
        first * cells[CONTINUITY + far + P, i] + second * cells[MOMENTUM + far + P, i],
        first * cells[CONTINUITY + far + M, i] + second * cells[MOMENTUM + far + M, i],
        value - (a1 * b2 - a2 * b1) * gamma,
    )


@inline
def _rescale(relation: Relation) -> Relation:
    scale = 1 / (abs(relation[0]) + abs(relation[1]))
    return relation[0] * scale, relation[1] * scale, relation[2] * scale


@subroutine
def double_sweep(cells: Array, boundary: Array, scratch: Array, correction: Array) -> None:
    """Carry each end's condition along the pipe; the two then fix (δp, δm) at every node.

    It needs no pivots, and no division but an occasional one against overflow.
    """
    last = cells.shape[1] - 1
    down = boundary[0, P], boundary[0, M], boundary[0, 3]
    up = boundary[1, P], boundary[1, M], boundary[1, 3]
    scratch[0, 0], scratch[1, 0], scratch[2, 0] = down
    scratch[3, last], scratch[4, last], scratch[5, last] = up
    for i in range(last):
        k = max(last - 1 - i, 0)
        down, up = _carry(cells, i, LEFT, RIGHT, down), _carry(cells, k, RIGHT, LEFT, up)
        if i % 8 == 0:
            down, up = _rescale(down), _rescale(up)
        scratch[0, i + 1], scratch[1, i + 1], scratch[2, i + 1] = down
        scratch[3, k], scratch[4, k], scratch[5, k] = up
    for i in range(last + 1):
        inverse = 1 / (scratch[0, i] * scratch[4, i] - scratch[1, i] * scratch[3, i])
        correction[P, i] = (scratch[2, i] * scratch[4, i] - scratch[1, i] * scratch[5, i]) * inverse
        correction[M, i] = (scratch[0, i] * scratch[5, i] - scratch[2, i] * scratch[3, i]) * inverse


@subroutine
def banded(
    cells: Array,
    energy: Array,
    boundary: Array,
    band: Array,
    correction: Array,
    scales: tuple[float, float, float],
) -> None:
    """Solve for (δp, δm, δT) together, by elimination with pivots among rows of equal size."""
    nodes = cells.shape[1]
    for i in range(nodes):
        row = 3 * i
        _place(band, row + 1, row - 3, energy[:BALANCE, i], energy[BALANCE, i], scales)
        if i < nodes - 1:
            for offset, start in ((2, CONTINUITY), (3, MOMENTUM)):
                slopes, value = cells[start : start + RESIDUAL, i], cells[start + RESIDUAL, i]
                _place(band, row + offset, row, slopes, value, scales)
    _place(band, 0, 0, boundary[0, :3], boundary[0, 3], scales)
    _place(band, 3 * nodes - 1, 3 * nodes - 3, boundary[1, :3], boundary[1, 3], scales)
    _eliminate(band)
    for row in range(3 * nodes - 1, -1, -1):
        value = band[row, _VALUE]
        for k in range(1, min(2 * _BELOW + 1, 3 * nodes - row)):
            value -= band[row, _BELOW + k] * band[row + k, _VALUE]
        band[row, _VALUE] = value / band[row, _BELOW]
        correction[row % 3, row // 3] = band[row, _VALUE] * scales[row % 3]


@inline
def _place(
    band: Array,
    row: int,
    column: int,
    slopes: Array,
    value: float,
    scales: tuple[float, float, float],
) -> None:
    size = 0.0
    for k in range(slopes.size):
        size += abs(slopes[k]) * scales[k % 3]
    for k in range(_VALUE):
        band[row, k] = 0.0
    for k in range(slopes.size):
        band[row, _BELOW + column - row + k] = slopes[k] * scales[k % 3] * (1 / size)
    band[row, _VALUE] = value / size


@inline
def _eliminate(band: Array) -> None:
    """Row r holds column c at c − r + _BELOW."""
    for row in range(band.shape[0]):
        reach, best = min(_BELOW, band.shape[0] - 1 - row), 0
        for below in range(1, reach + 1):
            if abs(band[row + below, _BELOW - below]) > abs(band[row + best, _BELOW - best]):
                best = below
        pivot, other = band[row], band[row + best]
        if best:
            for k in range(_BELOW, _VALUE):
                pivot[k], other[k - best] = other[k - best], pivot[k]
            pivot[_VALUE], other[_VALUE] = other[_VALUE], pivot[_VALUE]
        for below in range(1, reach + 1):
            other = band[row + below]
            ratio = other[_BELOW - below] * (1 / pivot[_BELOW])
            if ratio != 0.0:
                for k in range(_BELOW + 1, _VALUE):
                    other[k - below] -= ratio * pivot[k]
                other[_VALUE] -= ratio * pivot[_VALUE]
