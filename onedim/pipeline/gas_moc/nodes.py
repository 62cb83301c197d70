"""The state at the nodes, and the gas's properties there.

The unknowns are ln p, U and ln ρ. Across an expansion fan these are nearly linear in one another,
so that interpolation keeps the fan on its isentrope even where it is narrower than a reach.
"""

import math
from typing import NamedTuple

from fbcore.arrays import Array
from fbcore.jit import inline, kernel, subroutine
from onedim.pipeline.fluids import Medium, gas_state, sound_speed
from onedim.pipeline.record import MASS_FLOW, PRESSURE, TEMPERATURE, VELOCITY

# Rows of a state, after the recorder's.
LOG_P, LOG_RHO, DENSITY, SOUND, VISCOSITY, CP = range(5, 11)
# 1/κ = (∂ln ρ/∂ln p) at constant entropy, and Grüneisen's Γ = (∂ln T/∂ln ρ) at the same.
SOFTNESS, GRUNEISEN = 11, 12
RHO_P, RHO_T = 13, 14  # ∂ln ρ/∂ln p and ∂ln ρ/∂ln T
# 4τ/(ρD) without the acceleration terms, and ΓQ/(ρa²) for a heat source Q per volume; in SI.
DRAG, HEATING = 15, 16
ROWS = 17
_STIFFEST_VAPOUR = 2.5  # κ


class Gas(NamedTuple):
    medium: Medium
    shares: Array
    barotropic: bool  # isothermal or polytropic: no energy equation
    area: float


@subroutine
def move(gas: Gas, state: Array, i: int, log_p: float, velocity: float, log_rho: float) -> None:
    """Put node `i` in a new state, near enough to its last for one Newton step to find T.

    Where a supercooled vapour can no longer exist, the node keeps its last Z, κ and Γ. A
    dense fluid would boil there instead, and its sound speed becomes NaN.
    """
    medium = gas.medium
    dp, drho = log_p - state[LOG_P, i], log_rho - state[LOG_RHO, i]
    p, t = math.exp(log_p), medium.temperature
    if not gas.barotropic:
        t = state[TEMPERATURE, i] * math.exp((drho - state[RHO_P, i] * dp) / state[RHO_T, i])
    found, rho_p, rho_t, _, h_p, cp, viscosity = gas_state(medium, gas.shares, p, t)
    if gas.barotropic:
        rho, log_rho = found, math.log(found)
        state[SOFTNESS, i], state[VISCOSITY, i] = p * rho_p / rho, viscosity
        if not math.isnan(medium.exponent):
            t *= p * medium.density / (rho * medium.pressure)
    else:
        rho, a = math.exp(log_rho), sound_speed(found, rho_p, rho_t, h_p, cp)
        if a > 0:
            state[SOFTNESS, i] = p / (found * a * a)
            state[GRUNEISEN, i] = -a * a * rho_t / (found * cp)
            state[RHO_P, i], state[RHO_T, i] = p * rho_p / found, t * rho_t / found
            state[VISCOSITY, i], state[CP, i] = viscosity, cp
            t += min(max((rho - found) / rho_t, -0.1 * t), 0.1 * t)
        else:
            t = state[TEMPERATURE, i] * math.exp(dp - drho)
            if state[SOFTNESS, i] < 1 / _STIFFEST_VAPOUR:
                state[SOFTNESS, i] = math.nan
            state[RHO_P, i], state[RHO_T, i] = 1.0, -1.0
    state[LOG_P, i], state[LOG_RHO, i], state[VELOCITY, i] = log_p, log_rho, velocity
    state[PRESSURE, i], state[DENSITY, i], state[TEMPERATURE, i] = p, rho, t
    state[SOUND, i] = math.sqrt(p / (rho * state[SOFTNESS, i]))
    state[MASS_FLOW, i] = rho * velocity * gas.area


@inline
def density(gas: Gas, p: float, t: float) -> float:
    return gas_state(gas.medium, gas.shares, p, t)[0]


@kernel
def fill(gas: Gas, state: Array) -> None:
    """Complete a state of which PRESSURE, VELOCITY and TEMPERATURE are given."""
    for i in range(state.shape[1]):
        state[LOG_P, i] = math.log(state[PRESSURE, i])
        state[LOG_RHO, i] = math.log(density(gas, state[PRESSURE, i], state[TEMPERATURE, i]))
        state[RHO_T, i] = -1.0
        move(gas, state, i, state[LOG_P, i], state[VELOCITY, i], state[LOG_RHO, i])
