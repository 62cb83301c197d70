"""The two compiled steps that serve every friction model. `base` describes the protocol."""

import math

from fbcore.arrays import Array
from fbcore.jit import call_at, inline, kernel, subroutine
from fbcore.lanes import Index, pair_at, sweep
from onedim.friction import base
from onedim.friction.base import (
    CARRIED,
    DECAY,
    GAIN,
    OFFSET,
    OLD_VELOCITY,
    RESPONSE,
    SLOPE,
    VELOCITY,
    VISCOUS,
    Wall,
)
from onedim.friction.steady import pieces


@inline
def prepare(wall: Wall, step: float) -> None:
    """Fill OFFSET and SLOPE for the end of `step`, exactly so at the guess in VELOCITY."""
    rows = wall.rows
    stale = wall.varying or step != wall.refreshed_step[0]
    if stale:
        _refresh_fluid(rows)
    sweep(_steady_tangent, rows.shape[1], (rows, wall.table, wall.table_start))
    if wall.hook:
        call_at(wall.hook, (base.PREPARE, step, rows, wall.state))
    wall.refreshed_step[0] = step
    if wall.memory.shape[0]:
        if stale:
            _refresh_terms(rows, wall.terms, wall.memory, step)
        sweep(_add_convolution, rows.shape[1], (rows, wall.lagged))


@inline
def commit(wall: Wall, step: float) -> None:
    """End the step that was prepared, at the velocity in VELOCITY."""
    rows = wall.rows
    if wall.hook:
        call_at(wall.hook, (base.COMMIT, step, rows, wall.state))
    if wall.terms.shape[2] == 1:
        sweep(_remember_alike, rows.shape[1], (rows, wall.terms, wall.memory))
    elif wall.memory.shape[0]:
        _remember_each(rows, wall.terms, wall.memory)
    sweep(_accept, rows.shape[1], (rows,))


@kernel
def follow(wall: Wall, step: float) -> None:
    """Both, for a time loop in Python that has the new VELOCITY already."""
    prepare(wall, step)
    commit(wall, step)


@kernel
def settle(rows: Array, table: Array, table_start: Array) -> None:
    """Make OFFSET, SLOPE and SHEAR those of steady flow at VELOCITY, before any step is taken."""
    _refresh_fluid(rows)
    for i in range(rows.shape[1]):
        _steady_tangent(i, rows, table, table_start)
        _accept(i, rows)


@inline
def _accept(i: Index, rows: Array) -> None:
    velocity = rows[VELOCITY, i]
    rows[base.SHEAR, i] = rows[OFFSET, i] + rows[SLOPE, i] * velocity
    rows[OLD_VELOCITY, i] = velocity


@subroutine
def _refresh_fluid(rows: Array) -> None:
    for i in range(rows.shape[1]):
        rows[VISCOUS, i] = rows[base.VISCOSITY, i] / rows[base.DIAMETER, i]
        rows[base.REYNOLDS_PER_SPEED, i] = rows[base.DENSITY, i] / rows[VISCOUS, i]


@inline
def _steady_tangent(i: Index, rows: Array, table: Array, table_start: Array) -> None:
    velocity, viscous = rows[VELOCITY, i], rows[VISCOUS, i]
    reynolds = abs(velocity) * rows[base.REYNOLDS_PER_SPEED, i]
    constant, slope = pair_at(table, table_start[0, i] + pieces(reynolds))
    quadratic = slope * reynolds * viscous
    rows[SLOPE, i] = constant * viscous + 2 * quadratic
    rows[OFFSET, i] = 0.0 - quadratic * velocity


@subroutine
def _refresh_terms(rows: Array, terms: Array, memory: Array, step: float) -> None:
    """Integrate each exponential exactly over a step in which the velocity changes evenly."""
    for i in range(rows.shape[1]):
        j = min(i, terms.shape[2] - 1)
        psi = 4 * step / (rows[base.REYNOLDS_PER_SPEED, j] * rows[base.DIAMETER, j])
        amplitude = rows[base.AMPLITUDE, j]
        response, carried = amplitude * rows[base.INSTANT, j] / psi, 0.0
        for k in range(terms.shape[1]):
            if j == i:
                exponent = (terms[base.RATE, k, j] + rows[base.SHIFT, j]) * psi + 1e-300
                lost = -math.expm1(-exponent)
                terms[DECAY, k, j] = 1 - lost
                terms[GAIN, k, j] = amplitude * terms[base.WEIGHT, k, j] * (lost / exponent)
            response += terms[GAIN, k, j]
            carried += terms[DECAY, k, j] * memory[k, i]
        rows[RESPONSE, i], rows[CARRIED, i] = response, carried


@inline
def _add_convolution(i: Index, rows: Array, lagged: bool) -> None:
    scale = 4 * rows[VISCOUS, i]
    if lagged:
        rows[OFFSET, i] += scale * rows[base.CONVOLVED, i]
    else:
        response = rows[RESPONSE, i]
        rows[OFFSET, i] += scale * (rows[CARRIED, i] - response * rows[OLD_VELOCITY, i])
        rows[SLOPE, i] += scale * response


@inline
def _remember(i: Index, j: int, rows: Array, terms: Array, memory: Array) -> None:
    """Node i, with the terms of column j."""
    change = rows[VELOCITY, i] - rows[OLD_VELOCITY, i]
    rows[base.CONVOLVED, i] = rows[CARRIED, i] + rows[RESPONSE, i] * change
    carried = 0.0 * change
    for k in range(memory.shape[0]):
        decay = terms[DECAY, k, j]
        kept = decay * memory[k, i] + terms[GAIN, k, j] * change
        memory[k, i] = kept
        carried += decay * kept
    rows[CARRIED, i] = carried


@inline
def _remember_alike(i: Index, rows: Array, terms: Array, memory: Array) -> None:
    _remember(i, 0, rows, terms, memory)


@subroutine
def _remember_each(rows: Array, terms: Array, memory: Array) -> None:
    for i in range(rows.shape[1]):
        _remember(i, i, rows, terms, memory)
