"""A step of k and ω, after Wilcox's low-Reynolds model.

Gains are explicit and losses implicit, both at the guessed values, so that k and ω stay positive
at any step.
"""

import math

from fbcore.arrays import Array
from fbcore.jit import inline, kernel
from onedim.friction.lagged_turbulence import layout as at
from onedim.friction.lagged_turbulence.layout import RINGS, VISCOUS_FACES
from onedim.friction.lagged_turbulence.mesh import mesh_reynolds
from onedim.friction.steady import LAMINAR_BELOW, TURBULENT_ABOVE

BETA = 0.072
# The k from which a laminar flow turns turbulent, in units of (ν/R)².
AMBIENT = 1e-6
# Scales the sink that makes the flow laminar where the steady laws are. k-ω alone is not, above
# Re = 400.
LAMINAR_SINK = 0.002


@kernel
def advance(settings: Array, memory: Array, work: Array, lanes: int) -> None:
    """Step k and ω at RATE, under the new velocities and the EDDY viscosity of the guesses."""
    _wall_and_regime(settings, memory, work, lanes)
    _omega_terms(settings, memory, work, lanes)
    _conductances(0.0, settings[at.SIGMA_OMEGA], memory, work, lanes)
    _solve(memory[at.OMEGA :], work, lanes)
    _k_terms(settings, memory, work, lanes)
    _conductances(1.0, settings[at.SIGMA_K], memory, work, lanes)
    _solve(memory[at.K :], work, lanes)


@inline
def _wall_and_regime(settings: Array, memory: Array, work: Array, lanes: int) -> None:
    """Fill ORIGIN, the depth by which roughness sinks ω's singularity, and the laminar DAMPING."""
    for i in range(lanes):
        first = work[at.Y + VISCOUS_FACES, i]
        grain = work[at.GRAIN, i] / first
        exposed = grain / (grain + settings[at.ROUGH_ONSET])
        work[at.ORIGIN, i] = settings[at.ROUGH_ORIGIN] * first * exposed * math.sqrt(grain)
        reynolds = mesh_reynolds(memory[at.SPEED, i], work[at.NU, i])
        laminar = max(TURBULENT_ABOVE - reynolds, 0.0) / (reynolds - LAMINAR_BELOW + 1)
        work[at.DAMPING, i] = LAMINAR_SINK * laminar**2 / work[at.NU, i]


@inline
def _volume(work: Array, j: int, i: int) -> float:
    return float((1 - work[at.Y + j, i]) / work[at.INVERSE_GAP + j, i])


@inline
def _omega_terms(settings: Array, memory: Array, work: Array, lanes: int) -> None:
    """Molecular diffusion of ω is that of its wall solution ω_s = 6ν/(βy²), which is βω_s²."""
    alpha, wall = settings[at.ALPHA], settings[at.WALL_OMEGA] * 6 / BETA
    for j in range(VISCOUS_FACES, RINGS):
        for i in range(lanes):
            strain = (memory[at.U + j, i] - memory[at.U + j - 1, i]) * work[at.INVERSE_GAP + j, i]
            k, omega, nu = work[at.K_GUESS + j, i], work[at.OMEGA_GUESS + j, i], work[at.NU, i]
            viscous = 2.95 * nu * omega
            singular = wall * nu / (work[at.Y + j, i] + work[at.ORIGIN, i]) ** 2
            gain = alpha * (viscous / 9 + k) / (viscous + k) * strain**2
            gain += BETA * (singular**2 + omega**2) + work[at.RATE, i] * memory[at.OMEGA + j, i]
            volume = _volume(work, j, i)
            work[at.STRAIN2 + j, i] = strain**2
            work[at.SOURCE + j, i] = volume * gain
            work[at.LOSS + j, i] = volume * (work[at.RATE, i] + 2 * BETA * omega)


@inline
def _k_terms(settings: Array, memory: Array, work: Array, lanes: int) -> None:
    beta_star = settings[at.BETA_STAR]
    for j in range(VISCOUS_FACES, RINGS):
        for i in range(lanes):
            k, nu = work[at.K_GUESS + j, i], work[at.NU, i]
            inertial = (k / (8 * nu * work[at.OMEGA_GUESS + j, i])) ** 4
            loss = beta_star * (4 / 15 + inertial) / (1 + inertial) * memory[at.OMEGA + j, i]
            loss += work[at.DAMPING, i] * k
            gain = work[at.EDDY + j, i] * work[at.STRAIN2 + j, i] + loss * AMBIENT * nu**2
            volume = _volume(work, j, i)
            work[at.SOURCE + j, i] = volume * (gain + work[at.RATE, i] * memory[at.K + j, i])
            work[at.LOSS + j, i] = volume * (loss + work[at.RATE, i])


@inline
def _conductances(molecular: float, sigma: float, memory: Array, work: Array, lanes: int) -> None:
    """Between faces j − 1 and j, in the form that is exact for ω in the logarithmic layer."""
    for i in range(lanes):
        ratio, spacing = work[at.RATIO, i], memory[at.SPACING, i]
        work[at.CARRY, i] = (spacing * ratio / (ratio - 1)) ** 2 / (ratio + 1)
        to_wall = molecular * work[at.NU, i] / work[at.Y + VISCOUS_FACES, i]
        work[at.CONDUCTANCE + VISCOUS_FACES, i] = to_wall
    for j in range(VISCOUS_FACES + 1, RINGS):
        for i in range(lanes):
            eddy = work[at.EDDY + j - 1, i] + work[at.EDDY + j, i]
            radius = 1 - (work[at.Y + j - 1, i] + work[at.Y + j, i]) / 2
            shape = radius * work[at.CARRY, i] * work[at.INVERSE_GAP + j, i]
            work[at.CONDUCTANCE + j, i] = (2 * molecular * work[at.NU, i] + sigma * eddy) * shape


@kernel
def _solve(field: Array, work: Array, lanes: int) -> None:
    """The tridiagonal balance of SOURCE, LOSS and CONDUCTANCE, swept from the axis and back."""
    for j in range(RINGS - 1, VISCOUS_FACES - 1, -1):
        for i in range(lanes):
            passed, conductance = work[at.PASSED + j + 1, i], work[at.CONDUCTANCE + j, i]
            work[at.LOSS + j, i] += passed * work[at.LOSS + j + 1, i]
            work[at.SOURCE + j, i] += passed * work[at.SOURCE + j + 1, i]
            work[at.PIVOT + j, i] = pivot = 1 / (work[at.LOSS + j, i] + conductance)
            work[at.PASSED + j, i] = conductance * pivot
    for i in range(lanes):
        work[at.CARRY, i] = 0.0
    for j in range(VISCOUS_FACES, RINGS):
        for i in range(lanes):
            own = work[at.PIVOT + j, i] * work[at.SOURCE + j, i]
            field[j, i] = work[at.CARRY, i] = work[at.PASSED + j, i] * work[at.CARRY, i] + own
