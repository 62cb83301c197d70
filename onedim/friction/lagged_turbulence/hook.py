"""The two stages of a step, as the friction interface calls them."""

import math

from fbcore.arrays import Array
from fbcore.jit import inline, kernel
from onedim.friction import base
from onedim.friction.lagged_turbulence import layout as at
from onedim.friction.lagged_turbulence import mesh, momentum, turbulence
from onedim.friction.lagged_turbulence.layout import LANES
from onedim.friction.steady import PIECES, piece

# Turbulence waits for this many ν/V², which is two or three times ν/u_τ². Steps that resolve a
# pressure wave are often much shorter.
WAIT = 1000.0


@kernel
def hook(stage: int, step: float, rows: Array, state: Array) -> None:
    settings, work = state[0], state[1 : at.FIRST_BLOCK]
    waited = _time_due(step, rows, state) if stage == base.COMMIT else 0.0
    for first in range(0, rows.shape[1], LANES):
        memory, lanes = state[at.memory_row(first) :], min(LANES, rows.shape[1] - first)
        _load(rows, first, step, work, lanes)
        if waited > 0.0:
            _advance_all(settings, memory, work, lanes, step, waited)
            continue
        mesh.place_faces(memory, work, lanes)
        momentum.eddy_viscosity(settings[at.ONSET], memory[at.K :], memory[at.OMEGA :], work, lanes)
        momentum.eliminate(memory, work, lanes)
        if stage == base.COMMIT:
            momentum.substitute(memory, work, lanes)
        else:
            _add_unsteady_shear(rows, first, state, lanes)


@inline
def _time_due(step: float, rows: Array, state: Array) -> float:
    """The time by which to advance the turbulence now, or zero if it can wait."""
    waited = state[0, at.WAITED] + step
    state[0, at.WAITED] = 0.0
    for node in range(rows.shape[1]):
        lagged = state[at.memory_row(node) + at.SPEED, node % LANES]
        speed = max(lagged, abs(rows[base.VELOCITY, node]))
        if waited * speed**2 * rows[base.DENSITY, node] >= WAIT * rows[base.VISCOSITY, node]:
            return float(waited)
    state[0, at.WAITED] = waited
    return 0.0


@inline
def _load(rows: Array, first: int, step: float, work: Array, lanes: int) -> None:
    for i in range(lanes):
        inverse_radius = 2 / rows[base.DIAMETER, first + i]
        work[at.NU, i] = 2 / rows[base.REYNOLDS_PER_SPEED, first + i]
        work[at.INVERSE_RADIUS, i], work[at.RATE, i] = inverse_radius, 1 / (inverse_radius * step)
        work[at.GRAIN, i] = rows[base.ROUGHNESS, first + i] * inverse_radius
        work[at.START, i] = rows[base.OLD_VELOCITY, first + i]
        work[at.END, i] = work[at.BULK, i] = rows[base.VELOCITY, first + i]


@kernel
def _add_unsteady_shear(rows: Array, first: int, state: Array, lanes: int) -> None:
    """Add the profile's shear, less the shear that the same equations give in steady flow."""
    work, memory = state[1 : at.FIRST_BLOCK], state[at.memory_row(first) :]
    tables = int(state[0, at.TABLES]) * LANES
    for i in range(lanes):
        node, old = first + i, work[at.START, i]
        reynolds = abs(old) * rows[base.REYNOLDS_PER_SPEED, node]
        entry = tables + 2 * (int(memory[at.TABLE, i]) * PIECES + piece(reynolds))
        steady = state.flat[entry] + state.flat[entry + 1] * reynolds
        steady *= memory[at.TRIM, i] * work[at.NU, i] / 2
        shear, slope = momentum.wall_shear(work, i, old)
        slope = max(slope - steady, 0.0)
        rows[base.OFFSET, node] += rows[base.DENSITY, node] * (shear - (steady + slope) * old)
        rows[base.SLOPE, node] += rows[base.DENSITY, node] * slope


@kernel
def _advance_all(
    settings: Array, memory: Array, work: Array, lanes: int, step: float, waited: float
) -> None:
    """Step mesh, velocity and turbulence, in as many parts as the mesh needs to keep up."""
    parts = _parts(memory, work, lanes, waited)
    for part in range(1, parts + 1):
        for i in range(lanes):
            start = work[at.START, i]
            work[at.BULK, i] = start + (work[at.END, i] - start) * (part / parts)
        mesh.follow_speed(settings, memory, work, lanes, waited / parts)
        solve_profiles(settings, memory, work, lanes, step / parts, waited / parts)


@inline
def _parts(memory: Array, work: Array, lanes: int, waited: float) -> int:
    moves = 0.0
    for i in range(lanes):
        speed, nu = memory[at.SPEED, i], work[at.NU, i]
        coming = mesh.lagged_speed(speed, work[at.END, i], waited * work[at.INVERSE_RADIUS, i])
        ratio = mesh.mesh_reynolds(coming, nu) / mesh.mesh_reynolds(speed, nu)
        # This is the ratio's logarithm when it is small, and more than that when it is not.
        moves = max(moves, abs(ratio - 1) / (math.sqrt(ratio) * memory[at.SPACING, i]))
    return 1 + int(min(moves / mesh.LARGEST_MOVE, 200.0))


@kernel
def solve_profiles(
    settings: Array, memory: Array, work: Array, lanes: int, step: float, waited: float
) -> None:
    """Advance the velocity by `step` and the turbulence by `waited`, from the guesses in `work`."""
    for i in range(lanes):
        work[at.RATE, i] = 1 / (work[at.INVERSE_RADIUS, i] * step)
    k, omega = work[at.K_GUESS :], work[at.OMEGA_GUESS :]
    momentum.eddy_viscosity(settings[at.ONSET], k, omega, work, lanes)
    momentum.eliminate(memory, work, lanes)
    momentum.substitute(memory, work, lanes)
    for i in range(lanes):
        work[at.RATE, i] = 1 / (work[at.INVERSE_RADIUS, i] * waited)
    turbulence.advance(settings, memory, work, lanes)
