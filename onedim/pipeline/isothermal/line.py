"""The model: ∂p/∂t + c² ∂G/∂x = 0 and ∂G/∂t + ∂p/∂x = −4τ/D, for the mass flux G = ρU.

A state is the two rows p and G. The pipe is level, and convection of momentum is left out.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fbcore.arrays import Array
from fbcore.signal import value_at
from onedim.pipeline.boundaries import MassFlow, Pressure, Velocity

End = Pressure | MassFlow | Velocity


@dataclass(frozen=True)
class Line:
    """`drag` gives 4τ/D for a state at the nodes, or at the points halfway between them."""

    sound_speed: float
    area: float
    dx: float
    ends: tuple[End, End]
    drag: Callable[[Array], Array]

    def flux(self, state: Array) -> Array:
        return np.array([self.sound_speed**2 * state[1], state[0]])

    def source(self, state: Array) -> Array:
        return np.array([np.zeros(state.shape[1]), -self.drag(state)])

    def condition(self, side: int, time: float) -> tuple[float, float, float]:
        """(a, b, value) in a·p + b·G = value, at the inlet (0) or the outlet (1)."""
        end = self.ends[side]
        value = value_at(end.signal, time)
        if isinstance(end, Pressure):
            return 1.0, 0.0, value
        if isinstance(end, MassFlow):
            return 0.0, self.area, value
        return -value / self.sound_speed**2, 1.0, 0.0

    def close(self, state: Array, time: float) -> Array:
        """Impose the ends' conditions in place, keeping the waves p ∓ cG that leave the pipe."""
        for side, impedance in enumerate((-self.sound_speed, self.sound_speed)):
            wave = state[0, -side] + impedance * state[1, -side]
            a, b, value = self.condition(side, time)
            flux = (value - a * wave) / (b - a * impedance)
            state[:, -side] = wave - impedance * flux, flux
        return state


# (line, state, time, dt) to the state at time + dt.
Step = Callable[[Line, Array, float, float], Array]
