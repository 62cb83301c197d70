"""The steady states of `lagged_turbulence`, and the friction law that they amount to."""

import math
from dataclasses import dataclass

import numpy as np

from fbcore.arrays import Array
from fbcore.errors import SolverError
from fbcore.jit import kernel
from onedim.friction.lagged_turbulence import layout as at
from onedim.friction.lagged_turbulence import mesh
from onedim.friction.lagged_turbulence.hook import solve_profiles
from onedim.friction.lagged_turbulence.layout import LANES, RINGS, VISCOUS_FACES
from onedim.friction.lagged_turbulence.turbulence import BETA
from onedim.friction.steady import LAMINAR_BELOW

TOLERANCE = 1e-11
MOST_PASSES = 3000
# Steady states are solved at even steps of ln(Re − _CROWDED), so that many lie in the transition.
_CROWDED = LAMINAR_BELOW - 100
_KNOTS = np.linspace(math.log(LAMINAR_BELOW - _CROWDED), math.log(2e10), 4 * LANES)


@kernel
def _settle(settings: Array, memory: Array, work: Array, lanes: int, shear: Array) -> bool:
    """Take infinite steps from a rough guess, until the kinematic wall `shear` stands still."""
    for i in range(lanes):
        memory[at.SPEED, i] = abs(work[at.BULK, i])
        reynolds = mesh.mesh_reynolds(memory[at.SPEED, i], work[at.NU, i])
        memory[at.SPACING, i] = mesh.spacing_for(reynolds, settings[at.SUBLAYER])
    mesh.place_faces(memory, work, lanes)
    for j in range(VISCOUS_FACES, RINGS):
        for i in range(lanes):
            y, friction_velocity = work[at.Y + j, i], memory[at.SPEED, i] / 20
            memory[at.K + j, i] = 3 * friction_velocity**2 + 1e-6 * work[at.NU, i] ** 2
            memory[at.OMEGA + j, i] = 6 * work[at.NU, i] / (BETA * y**2) + 8 * friction_velocity / y
    calm = 0
    for _ in range(MOST_PASSES):
        for j in range(VISCOUS_FACES, RINGS):
            for i in range(lanes):
                work[at.K_GUESS + j, i] = memory[at.K + j, i]
                work[at.OMEGA_GUESS + j, i] = memory[at.OMEGA + j, i]
        solve_profiles(settings, memory, work, lanes, math.inf, math.inf)
        calm += 1
        for i in range(lanes):
            new = work[at.NU, i] * memory[at.U, i] * work[at.INVERSE_GAP, i]
            if not abs(new - shear[i]) <= TOLERANCE * abs(new):
                calm = 0
            shear[i] = new
        if calm == 3:
            return True
    return False


def steady_states(
    constants: tuple[float, ...], velocity: Array, nu: Array, relative_roughness: Array
) -> tuple[Array, Array]:
    """The memory of nodes in steady flow, block after block, and their τ/ρ. `nu` is ν/R."""
    firsts = range(0, velocity.size, LANES)
    memory, shear = np.zeros((len(firsts), at.MEMORY_ROWS, LANES)), np.zeros_like(velocity)
    work = np.zeros((at.WORK_ROWS, LANES))
    work[at.INVERSE_RADIUS] = 1.0
    for block, first in zip(memory, firsts, strict=True):
        nodes, lanes = slice(first, first + LANES), min(LANES, velocity.size - first)
        work[at.BULK, :lanes], work[at.NU, :lanes] = velocity[nodes], nu[nodes]
        work[at.GRAIN, :lanes] = 2 * relative_roughness[nodes]
        if not _settle(np.array(constants), block, work, lanes, shear[nodes]):
            raise SolverError(
                "lagged_turbulence has no steady flow with these constants. "
                "Keep them nearer to their defaults."
            )
    return memory, shear


@dataclass(frozen=True)
class OwnLaw:
    """The friction factor of the model's own steady flow."""

    constants: tuple[float, ...]

    def friction_factor(self, reynolds: Array, relative_roughness: float) -> Array:
        knots = np.exp(_KNOTS) + _CROWDED
        ones = np.ones_like(knots)
        _, shear = steady_states(self.constants, knots, 2 * ones, relative_roughness * ones)
        place = np.log(np.maximum(reynolds, LAMINAR_BELOW) - _CROWDED) - _KNOTS[0]
        log_product = _cubic(np.log(8 * shear / knots), place / (_KNOTS[1] - _KNOTS[0]))
        return np.asarray(np.exp(log_product) / reynolds)


def _cubic(values: Array, place: Array) -> Array:
    """Lagrange's four-point rule. Importing scipy's splines would take longer than most runs."""
    i = np.clip(place.astype(int), 1, values.size - 3)
    x = place - i
    outer = x * (x - 1) * ((x + 1) * values[i + 2] - (x - 2) * values[i - 1]) / 6
    return np.asarray(outer + (x + 1) * (x - 2) * ((x - 1) * values[i] - x * values[i + 1]) / 2)
