"""Density at given pressure and temperature, found by following isotherms of an equation."""

import numpy as np

from fbcore.arrays import Array
from onedim.gas.components import (
    CRITICAL_DENSITY,
    CRITICAL_PRESSURE,
    CRITICAL_TEMPERATURE,
    GAS_CONSTANT,
)
from onedim.gas.eos.base import State, States

# A vapour that softens by more than this from one pressure to the next is about to collapse.
_STEEPEST = 1.25
_COLDEST_DENSE = 0.8  # of the critical temperature


def solve_density(
    states: States, pressure: Array, temperature: Array, guess: Array
) -> tuple[Array, State]:
    """Newton's method for molar density. All is NaN where it meets a state that is not stable."""
    density = guess.copy()
    found = np.full((len(State._fields), density.size), np.nan)
    active = np.flatnonzero(np.isfinite(guess))
    for _ in range(40):
        if not active.size:
            break
        state = states(density[active], temperature[active])
        change = (pressure[active] - state.pressure) / (state.dp_drho * density[active])
        stable = (state.dp_drho > 0) & (state.cv > 0)
        done = stable & (np.abs(change) < 1e-6)
        found[:, active[done]] = np.array(state)[:, done]
        density[active] *= 1 + np.clip(change, -0.2, 0.1)
        active = active[stable & ~done]
    return np.where(np.isnan(found[0]), np.nan, density), State(*found)


def _follow(
    states: States, pressures: Array, temperatures: Array, guess: Array, steepest: float
) -> Array:
    """Density and state at each of `pressures` in turn, until an isotherm nears its spinodal."""
    rows = np.empty((pressures.size, 1 + len(State._fields), temperatures.size))
    before = None
    for i, pressure in enumerate(pressures):
        level = np.full_like(temperatures, pressure)
        density, state = solve_density(states, level, temperatures, guess)
        softness = pressure / (state.dp_drho * density)  # ∂ln ρ/∂ln p
        before = softness if before is None else before
        rows[i] = np.where(softness < steepest * before, [density, *state], np.nan)
        if i + 1 < pressures.size:
            power = np.clip(1.5 * softness - 0.5 * before, 0.0, 3.0)
            guess, before = rows[i, 0] * (pressures[i + 1] / pressure) ** power, softness
    return rows


def single_phase(
    states: States, fractions: Array, pressures: Array, temperatures: Array
) -> tuple[Array, State]:
    """Molar density and state on the grid of rising `pressures` by `temperatures`.

    Below the critical pressure this is the vapour, also where it is supercooled; above, it is the
    dense phase. Anything else, a liquid for one, is NaN.
    """
    below = pressures < fractions @ CRITICAL_PRESSURE
    reduced = temperatures / (fractions @ CRITICAL_TEMPERATURE)
    ideal = 1 / (GAS_CONSTANT * temperatures)
    liquid = 2.5 * (fractions @ CRITICAL_DENSITY)
    dense = np.where(reduced > 1.2, np.minimum(pressures[-1] * ideal, liquid), liquid)
    dense[reduced < _COLDEST_DENSE] = np.nan
    with np.errstate(all="ignore"):
        rising = _follow(states, pressures[below], temperatures, pressures[0] * ideal, _STEEPEST)
        falling = _follow(states, pressures[~below][::-1], temperatures, dense, np.inf)
    density, *state = np.concatenate([rising, falling[::-1]]).swapaxes(0, 1)
    return density, State(*state)
