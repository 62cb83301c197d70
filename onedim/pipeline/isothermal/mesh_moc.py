"""The mesh method of characteristics. Linear interpolation and friction make it first order."""

import numpy as np

from fbcore.arrays import Array
from onedim.pipeline.isothermal.line import Line


def step(line: Line, state: Array, time: float, dt: float) -> Array:
    c = line.sound_speed
    shift = c * dt / line.dx * np.diff(state)
    behind, ahead = state.copy(), state.copy()
    behind[:, 1:] -= shift
    ahead[:, :-1] += shift
    # Along each characteristic, p ± cG changes by ∓c·dt times the drag at its foot.
    forward = behind[0] + c * (behind[1] - dt * line.drag(behind))
    backward = ahead[0] - c * (ahead[1] - dt * line.drag(ahead))
    new = np.array([(forward + backward) / 2, (forward - backward) / (2 * c)])
    return line.close(new, time + dt)
