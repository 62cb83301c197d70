"""The two compiled steps that serve every friction model. `base` describes the protocol."""

import math

import numpy as np
from numpy.typing import NDArray

from fbcore.arrays import Array
from fbcore.jit import inline, kernel
from onedim.friction import base
from onedim.friction.base import (
    CARRIED,
    DECAY,
    GAIN,
    MEMORY,
    OFFSET,
    OLD_VELOCITY,
    RESPONSE,
    SLOPE,
    VELOCITY,
    VISCOUS,
    Wall,
)
from onedim.friction.steady import piece


@inline
def prepare(wall: Wall, step: float) -> None:
    """Fill OFFSET and SLOPE for the end of `step`, exactly so at the guess in VELOCITY."""
    rows = wall.rows
    stale = wall.varying or step != wall.refreshed_step[0]
    if stale:
        _refresh_fluid(rows)
    _steady_tangent(rows, wall.table, wall.table_start)
    wall.hook(base.PREPARE, step, rows, wall.state)
    wall.refreshed_step[0] = step
    if wall.terms.shape[1]:
        if stale:
            _refresh_terms(rows, wall.terms, step)
        _add_convolution(rows, wall.lagged)


@inline
def commit(wall: Wall, step: float) -> None:
    """End the step that was prepared, at the velocity in VELOCITY."""
    rows = wall.rows
    for i in range(rows.shape[1]):
        rows[base.SHEAR, i] = rows[OFFSET, i] + rows[SLOPE, i] * rows[VELOCITY, i]
    wall.hook(base.COMMIT, step, rows, wall.state)
    if wall.terms.shape[1]:
        _remember(rows, wall.terms)
    for i in range(rows.shape[1]):
        rows[OLD_VELOCITY, i] = rows[VELOCITY, i]


@kernel
def settle(rows: Array, table: Array, table_start: NDArray[np.int64]) -> None:
    """Make OFFSET, SLOPE and SHEAR those of steady flow at VELOCITY, before any step is taken."""
    _refresh_fluid(rows)
    _steady_tangent(rows, table, table_start)
    for i in range(rows.shape[1]):
        rows[base.SHEAR, i] = rows[OFFSET, i] + rows[SLOPE, i] * rows[VELOCITY, i]
        rows[OLD_VELOCITY, i] = rows[VELOCITY, i]


@kernel
def _refresh_fluid(rows: Array) -> None:
    for i in range(rows.shape[1]):
        rows[VISCOUS, i] = rows[base.VISCOSITY, i] / rows[base.DIAMETER, i]
        rows[base.REYNOLDS_PER_SPEED, i] = rows[base.DENSITY, i] / rows[VISCOUS, i]


@kernel
def _steady_tangent(rows: Array, table: Array, table_start: NDArray[np.int64]) -> None:
    for i in range(rows.shape[1]):
        reynolds = abs(rows[VELOCITY, i]) * rows[base.REYNOLDS_PER_SPEED, i]
        row = np.uint64(table_start[i] + piece(reynolds))
        quadratic = table[row, 1] * reynolds * rows[VISCOUS, i]
        rows[SLOPE, i] = table[row, 0] * rows[VISCOUS, i] + 2 * quadratic
        rows[OFFSET, i] = -quadratic * rows[VELOCITY, i]


@kernel
def _refresh_terms(rows: Array, terms: Array, step: float) -> None:
    """Integrate each exponential exactly over a step in which the velocity changes evenly."""
    for i in range(rows.shape[1]):
        psi = 4 * step / (rows[base.REYNOLDS_PER_SPEED, i] * rows[base.DIAMETER, i])
        amplitude = rows[base.AMPLITUDE, i]
        response, carried = amplitude * rows[base.INSTANT, i] / psi, 0.0
        for k in range(terms.shape[1]):
            exponent = (terms[base.RATE, k, i] + rows[base.SHIFT, i]) * psi + 1e-300
            lost = -math.expm1(-exponent)
            terms[DECAY, k, i] = 1 - lost
            terms[GAIN, k, i] = amplitude * terms[base.WEIGHT, k, i] * (lost / exponent)
            response += terms[GAIN, k, i]
            carried += terms[DECAY, k, i] * terms[MEMORY, k, i]
        rows[RESPONSE, i], rows[CARRIED, i] = response, carried


@kernel
def _add_convolution(rows: Array, lagged: bool) -> None:
    if lagged:
        for i in range(rows.shape[1]):
            rows[OFFSET, i] += 4 * rows[VISCOUS, i] * rows[base.CONVOLVED, i]
        return
    for i in range(rows.shape[1]):
        scale = 4 * rows[VISCOUS, i]
        rows[OFFSET, i] += scale * (rows[CARRIED, i] - rows[RESPONSE, i] * rows[OLD_VELOCITY, i])
        rows[SLOPE, i] += scale * rows[RESPONSE, i]


@kernel
def _remember(rows: Array, terms: Array) -> None:
    for i in range(rows.shape[1]):
        change = rows[VELOCITY, i] - rows[OLD_VELOCITY, i]
        rows[base.CONVOLVED, i] = rows[CARRIED, i] + rows[RESPONSE, i] * change
        rows[CARRIED, i] = 0.0
    for k in range(terms.shape[1]):
        for i in range(rows.shape[1]):
            change = rows[VELOCITY, i] - rows[OLD_VELOCITY, i]
            memory = terms[DECAY, k, i] * terms[MEMORY, k, i] + terms[GAIN, k, i] * change
            terms[MEMORY, k, i] = memory
            rows[CARRIED, i] += terms[DECAY, k, i] * memory
