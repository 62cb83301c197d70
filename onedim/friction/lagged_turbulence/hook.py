"""The two stages of a step, as the friction interface calls them."""

import math

from fbcore.arrays import Array
from fbcore.jit import inline, kernel
from onedim.friction import base
from onedim.friction.lagged_turbulence import layout as at
from onedim.friction.lagged_turbulence.layout import Block, Turbulence
from onedim.friction.lagged_turbulence.mesh import (
    LARGEST_MOVE,
    Mesh,
    follow_speed,
    lagged_speed,
    mesh_reynolds,
    place_faces,
)
from onedim.friction.lagged_turbulence.momentum import step_velocity
from onedim.friction.lagged_turbulence.packs import LANES, Pack, filled, gather, rows_from, scratch
from onedim.friction.lagged_turbulence.turbulence import step_turbulence
from onedim.friction.steady import piece

# Turbulence waits for this many ν/V², which is about five times ν/u_τ². Steps that resolve a
# pressure wave are often much shorter.
WAIT = 2000.0
MOST_PARTS = 200
# A step of this many R/V, about ten times R/u_τ, outlasts any lag of the turbulence. The profiles
# would need several such steps to settle, so their shear is faded out.
LONG_STEP = 200.0


@kernel
def hook(stage: int, step: float, rows: Array, state: Array) -> None:
    """To prepare a step is to try it on a copy of the memory."""
    commit, waited = stage == base.COMMIT, state[at.WAITED, 0] + step
    # A single node is cheap, and its shear is smoother without the wait. A trial needs the
    # turbulence only if its own step is long enough to change it.
    due = rows.shape[1] == 1 or _is_due(waited if commit else step, rows, state)
    if commit:
        state[at.WAITED, 0] = 0.0 if due else waited
    mesh, copy = Mesh(scratch(), scratch()), scratch()
    for first in range(0, rows.shape[1], LANES):
        memory = rows_from(state, at.memory_row(first))
        if due and not commit:
            for row in range(at.MEMORY_ROWS):
                copy[row] = memory[row]
            memory = copy
        radius = gather(rows[base.DIAMETER], first) / 2
        nu = 2 / gather(rows[base.REYNOLDS_PER_SPEED], first)
        block = at.make_block(state, memory, nu, gather(rows[base.ROUGHNESS], first) / radius)
        new, u = gather(rows[base.VELOCITY], first), memory if commit else copy
        if due:
            bulk = gather(rows[base.OLD_VELOCITY], first), new
            response = _step_all(block, mesh, bulk, step / radius, waited / radius, commit)
        else:
            place_faces(block, mesh)
            response = step_velocity(block, mesh, block.turbulence, radius / step, new, u)
        if not commit:
            shear, slope = nu * mesh.inverse_gap[0] * u[0], nu * mesh.inverse_gap[0] * response
            length = step / radius * max(memory[at.SPEED], abs(new)) / LONG_STEP
            share = 1 / (1 + length * length * length * length)
            for lane in range(min(LANES, rows.shape[1] - first)):
                _add_unsteady_shear(
                    rows, state, first + lane, shear[lane], slope[lane], share[lane]
                )


@inline
def _is_due(waited: float, rows: Array, state: Array) -> bool:
    for node in range(rows.shape[1]):
        lagged = state[at.memory_row(node) + at.SPEED, node % LANES]
        speed = max(lagged, abs(rows[base.VELOCITY, node]))
        if waited * speed * speed * rows[base.DENSITY, node] >= WAIT * rows[base.VISCOSITY, node]:
            return True
    return False


@inline
def _add_unsteady_shear(
    rows: Array, state: Array, node: int, shear: float, slope: float, share: float
) -> None:
    """Add `share` of the profile's shear, less what the same equations give in steady flow.

    `shear` is τ/ρ at the solver's guess of the velocity, and `slope` is its derivative.
    """
    guess, row, lane = rows[base.VELOCITY, node], at.memory_row(node), node % LANES
    reynolds = abs(guess) * rows[base.REYNOLDS_PER_SPEED, node]
    entry = int(state[row + at.TABLE, lane]) + at.FRICTION + 2 * piece(reynolds)
    resistance = state.flat[entry] + state.flat[entry + 1] * reynolds
    resistance *= state[row + at.TRIM, lane] * rows[base.VISCOUS, node]
    impedance = max(rows[base.DENSITY, node] * slope - resistance, 0.0)
    unsteady = rows[base.DENSITY, node] * shear - resistance * guess
    rows[base.OFFSET, node] += share * (unsteady - impedance * guess)
    rows[base.SLOPE, node] += share * impedance


@inline
def _step_all(
    block: Block, mesh: Mesh, bulk: tuple[Pack, Pack], step: Pack, waited: Pack, commit: bool
) -> Pack:
    """Step mesh, velocity and turbulence, in as many parts as the mesh needs to keep up."""
    (old, new), guess = bulk, Turbulence(scratch(), scratch())
    ratio = mesh_reynolds(block, lagged_speed(block, new, waited))
    ratio /= mesh_reynolds(block, block.memory[at.SPEED])
    # The first factor is the ratio's logarithm when that is small, and more when it is not.
    moves = abs(ratio - 1) / math.sqrt(ratio) / (LARGEST_MOVE * block.memory[at.SPACING])
    parts = 1
    for lane in range(LANES):
        while parts < moves[lane] and parts < MOST_PARTS:
            parts += 1
    response = filled(0.0)
    for part in range(1, parts + 1):
        velocity = old + (new - old) * (part / parts)
        follow_speed(block, mesh, guess, velocity, waited / parts)
        response = step_velocity(block, mesh, guess, parts / step, velocity, block.u)
        if commit or part < parts:
            step_turbulence(block, mesh, guess, parts / waited)
    return response
