"""A break in the pipe at t = 0, through which gas leaves as through a nozzle."""

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from fbcore.arrays import Array
from fbcore.errors import InputError
from fbcore.jit import subroutine
from onedim.pipeline.boundaries import ATMOSPHERE, Boundary
from onedim.pipeline.components.base import Component, Layout
from onedim.pipeline.fluids import gas_state, sound_speed
from onedim.pipeline.gas_moc.nodes import DENSITY, GRUNEISEN, LOG_P, SOFTNESS, SOUND, Gas
from onedim.pipeline.record import PRESSURE, TEMPERATURE

_NOZZLE_STEP = 0.05  # in ln p; the flux is flat at its peak, and is then found within 0.05%


class Opening(NamedTuple):
    log_ambient: float
    area_ratio: float  # effective area over the bore's


@dataclass(frozen=True)
class Rupture(Boundary):
    """A closed end that bursts: over the full bore, or through a hole."""

    ambient_pressure: float = ATMOSPHERE
    hole_diameter: float | None = None
    discharge_coefficient: float = 1.0

    def opening(self, diameter: float) -> Opening:
        hole = self.hole_diameter or diameter
        if hole > diameter:
            raise InputError(
                f"the hole_diameter of {hole:g} m exceeds the bore of {diameter:g} m; "
                "leave it out for a full-bore rupture."
            )
        ratio = self.discharge_coefficient * (hole / diameter) ** 2
        return Opening(math.log(self.ambient_pressure), ratio)


@dataclass(frozen=True)
class MidlineRupture(Component):
    """The pipe parts into two open ends. With a `hole_diameter`, it has a hole in its side."""

    name: ClassVar[str] = "rupture"
    position: float
    rupture: Rupture

    def add_to(self, layout: Layout) -> None:
        raise InputError("a rupture needs a gas and solver.scheme: moc.")


@subroutine
def _nozzle(gas: Gas, state: Array, i: int, change: float, speed: float, ambient: float) -> float:
    """The squared mass flux of the throat, fed at `speed` by node `i` with ln p raised by `change`.

    The gas expands along its isentrope to the ambient pressure, or until the flux peaks: it chokes.
    """
    softness, gruneisen = state[SOFTNESS, i], state[GRUNEISEN, i]
    log_p = state[LOG_P, i] + change
    rho = state[DENSITY, i] * math.exp(softness * change)
    t = state[TEMPERATURE, i] * math.exp(gruneisen * softness * change)
    squared = speed * speed
    peak = rho * rho * squared
    while log_p > ambient:
        step = min(_NOZZLE_STEP, log_p - ambient + 1e-15)
        p = math.exp(log_p - step / 2)
        if not gas.barotropic:
            middle = t * math.exp(-gruneisen * softness * step / 2)
            found, rho_p, rho_t, _, h_p, cp, _ = gas_state(gas.medium, gas.shares, p, middle)
            a = sound_speed(found, rho_p, rho_t, h_p, cp)
            if a > 0:
                softness, gruneisen = p / (found * a * a), -a * a * rho_t / (found * cp)
        thinning = math.exp(-softness * step / 2)
        squared += 2 * step * p / (rho * thinning)
        log_p, rho = log_p - step, rho * thinning * thinning
        t *= math.exp(-gruneisen * softness * step)
        if rho * rho * squared <= peak:
            break
        peak = rho * rho * squared
    return float(peak)


@subroutine
def _excess(
    gas: Gas, state: Array, i: int, opening: Opening, speed: float, sides: float, change: float
) -> float:
    """How far the flow that the pipe brings exceeds what the hole passes, in squares."""
    flux = state[DENSITY, i] * math.exp(state[SOFTNESS, i] * change) * speed
    approach = speed if sides == 1 else 0.0
    throat = _nozzle(gas, state, i, change, approach, opening.log_ambient)
    return float(flux * flux - opening.area_ratio**2 * throat)


@subroutine
def discharge(
    gas: Gas, state: Array, i: int, opening: Opening, w: float, b: float, sides: float
) -> float:
    """The Δln p at node `i` for which the opening passes the outward velocity w − b·Δln p.

    A hole in the pipe's side is fed from two `sides`, and w and b are their sums.
    """
    ambient, standstill = opening.log_ambient - state[LOG_P, i], w / b
    if standstill <= ambient:
        # The pipe has overshot and draws gas back in, at the cost of the jet's dynamic pressure.
        loss = state[DENSITY, i] / (2 * state[PRESSURE, i] * opening.area_ratio**2)
        deficit = b * (ambient - standstill)
        return float(standstill + 2 * deficit / (b + b * math.sqrt(1 + 4 * loss * b * deficit)))
    sonic, stiffening = 0.0, (1 - state[SOFTNESS, i]) / 2
    for _ in range(4):
        a = sides * state[SOUND, i] * math.exp(stiffening * sonic)
        sonic += (w - b * sonic - a) / (b + stiffening * a)
    low, high = max(sonic, ambient), standstill
    if opening.area_ratio >= sides:
        return float(low)
    # Regula falsi, with the Illinois rule.
    at_low = _excess(gas, state, i, opening, w - b * low, sides, low)
    at_high = _excess(gas, state, i, opening, 0.0, sides, high)
    if at_low <= 0:
        return float(low)
    for _ in range(60):
        root = (low * at_high - high * at_low) / (at_high - at_low)
        value = _excess(gas, state, i, opening, w - b * root, sides, root)
        if value * at_high < 0:
            low, at_low = high, at_high
        else:
            at_low /= 2
        high, at_high = root, value
        if value == 0 or abs(high - low) < 1e-7 * (standstill - root):
            break
    return float(high)
