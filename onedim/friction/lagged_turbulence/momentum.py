"""An implicit step of the velocity profile, under the gradient that gives the bulk velocity."""

from fbcore.arrays import Array
from fbcore.jit import inline, kernel
from onedim.friction.lagged_turbulence import layout as at
from onedim.friction.lagged_turbulence.layout import RINGS, VISCOUS_FACES
from onedim.friction.lagged_turbulence.mesh import ring_mass

# Wilcox's share of k/ω that is eddy viscosity at low turbulent Reynolds numbers.
LEAST_SHARE = 0.024


@kernel
def eddy_viscosity(onset: float, k: Array, omega: Array, work: Array, lanes: int) -> None:
    for j in range(VISCOUS_FACES, RINGS):
        for i in range(lanes):
            viscous = onset * work[at.NU, i] * omega[j, i]
            share = (LEAST_SHARE * viscous + k[j, i]) / ((viscous + k[j, i]) * omega[j, i])
            work[at.EDDY + j, i] = share * k[j, i]


@kernel
def eliminate(memory: Array, work: Array, lanes: int) -> None:
    """Sweep from the axis to the wall, so that under the kinematic gradient G

        u_j = PASSED_j·u_{j−1} + PIVOT_j·(SOURCE_j + G·UNIT_j),   U = COASTING + G·PUSHED.

    The matrix is symmetric, so UNIT is also the weight of a ring in the bulk velocity.
    """
    for i in range(lanes):
        work[at.CARRY, i] = work[at.COASTING, i] = work[at.PUSHED, i] = 0.0
    for j in range(RINGS - 1, -1, -1):
        for i in range(lanes):
            mass, passed = ring_mass(work, j, i), work[at.PASSED + j + 1, i]
            inertia = mass * work[at.RATE, i]
            source = inertia * memory[at.U + j, i] + passed * work[at.SOURCE + j + 1, i]
            unit = mass + passed * work[at.UNIT + j + 1, i]
            held = inertia + passed * work[at.CARRY, i]
            viscosity = work[at.NU, i] + work[at.EDDY + j, i]
            conductance = viscosity * (1 - work[at.Y + j, i]) * work[at.INVERSE_GAP + j, i]
            pivot = 1 / (held + conductance)
            work[at.CARRY, i], work[at.PASSED + j, i] = held, conductance * pivot
            work[at.PIVOT + j, i] = pivot
            work[at.SOURCE + j, i], work[at.UNIT + j, i] = source, unit
            work[at.COASTING, i] += 2 * unit * pivot * source
            work[at.PUSHED, i] += 2 * unit * pivot * unit


@inline
def wall_shear(work: Array, i: int, bulk: float) -> tuple[float, float]:
    """τ/ρ after `eliminate` if the step ends at the velocity `bulk`, and its derivative."""
    slope = work[at.PASSED, i] * work[at.UNIT, i] / work[at.PUSHED, i]
    return work[at.PASSED, i] * work[at.SOURCE, i] + slope * (bulk - work[at.COASTING, i]), slope


@kernel
def substitute(memory: Array, work: Array, lanes: int) -> None:
    """End the step that `eliminate` began, at the velocity BULK."""
    for i in range(lanes):
        work[at.GRADIENT, i] = (work[at.BULK, i] - work[at.COASTING, i]) / work[at.PUSHED, i]
        work[at.CARRY, i] = 0.0
    for j in range(RINGS):
        for i in range(lanes):
            source = work[at.SOURCE + j, i] + work[at.GRADIENT, i] * work[at.UNIT + j, i]
            velocity = work[at.PASSED + j, i] * work[at.CARRY, i] + work[at.PIVOT + j, i] * source
            memory[at.U + j, i] = work[at.CARRY, i] = velocity
