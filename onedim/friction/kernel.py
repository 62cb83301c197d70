"""The two compiled steps that serve every friction model. `base` describes the protocol."""

import math

from fbcore.arrays import Array
from fbcore.jit import call_at, inline, kernel, subroutine
from fbcore.lanes import Index, pair_at, sweep
from fbcore.packs import Pack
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


@inline
def is_plain(wall: Wall) -> bool:
    """Whether `turn_over` can stand in for `commit` and the next `prepare`."""
    return not (wall.hook or wall.varying or wall.lagged) and wall.terms.shape[2] <= 1


@inline
def turn_over(i: Index, wall: Wall, velocity: Pack) -> Pack:
    """End a step at `velocity`, prepare one of the same length, and return the shear.

    It is for a solver's own sweep, and stores half as much as the two stages do. Of the rows, only
    OLD_VELOCITY, OFFSET and SLOPE stay current.
    """
    rows = wall.rows
    shear = rows[OFFSET, i] + rows[SLOPE, i] * velocity
    offset, slope = _tangent(i, rows, wall.table, wall.table_start, velocity)
    carried = _fade(i, 0, wall.terms, wall.memory, velocity - rows[OLD_VELOCITY, i])
    more_offset, more_slope = _convolution(i, rows, carried, velocity)
    rows[OFFSET, i], rows[SLOPE, i] = offset + more_offset, slope + more_slope
    rows[OLD_VELOCITY, i] = velocity
    return shear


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
    rows[OFFSET, i], rows[SLOPE, i] = _tangent(i, rows, table, table_start, rows[VELOCITY, i])


@inline
def _tangent(
    i: Index, rows: Array, table: Array, table_start: Array, velocity: Pack
) -> tuple[Pack, Pack]:
    """Offset and slope of the steady law."""
    viscous = rows[VISCOUS, i]
    reynolds = abs(velocity) * rows[base.REYNOLDS_PER_SPEED, i]
    constant, slope = pair_at(table, table_start[0, i] + pieces(reynolds))
    quadratic = slope * reynolds * viscous
    return 0.0 - quadratic * velocity, constant * viscous + 2 * quadratic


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
    if lagged:
        rows[OFFSET, i] += 4 * rows[VISCOUS, i] * rows[base.CONVOLVED, i]
    else:
        offset, slope = _convolution(i, rows, rows[CARRIED, i], rows[OLD_VELOCITY, i])
        rows[OFFSET, i] += offset
        rows[SLOPE, i] += slope


@inline
def _convolution(i: Index, rows: Array, carried: Pack, old_velocity: Pack) -> tuple[Pack, Pack]:
    """Offset and slope of the unsteady shear."""
    scale, response = 4 * rows[VISCOUS, i], rows[RESPONSE, i]
    return scale * (carried - response * old_velocity), scale * response


@inline
def _remember(i: Index, j: int, rows: Array, terms: Array, memory: Array) -> None:
    """Node i, with the terms of column j."""
    change = rows[VELOCITY, i] - rows[OLD_VELOCITY, i]
    rows[base.CONVOLVED, i] = rows[CARRIED, i] + rows[RESPONSE, i] * change
    rows[CARRIED, i] = _fade(i, j, terms, memory, change)


@inline
def _fade(i: Index, j: int, terms: Array, memory: Array, change: Pack) -> Pack:
    """Advance each exponential, and return what they will carry into the next step."""
    carried = 0.0 * change
    for k in range(memory.shape[0]):
        decay = terms[DECAY, k, j]
        kept = decay * memory[k, i] + terms[GAIN, k, j] * change
        memory[k, i] = kept
        carried += decay * kept
    return carried


@inline
def _remember_alike(i: Index, rows: Array, terms: Array, memory: Array) -> None:
    _remember(i, 0, rows, terms, memory)


@subroutine
def _remember_each(rows: Array, terms: Array, memory: Array) -> None:
    for i in range(rows.shape[1]):
        _remember(i, i, rows, terms, memory)
