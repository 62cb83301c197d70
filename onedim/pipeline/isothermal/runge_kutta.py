"""Gottlieb and Shu's third-order TVD Runge–Kutta method, on second-order centred differences."""

import numpy as np

from fbcore.arrays import Array
from onedim.pipeline.isothermal.line import Line


def step(line: Line, state: Array, time: float, dt: float) -> Array:
    def euler(stage: Array) -> Array:
        gradient = np.gradient(line.flux(stage), line.dx, axis=1, edge_order=2)
        return np.asarray(stage + dt * (line.source(stage) - gradient))

    first = line.close(euler(state), time + dt)
    second = line.close(3 / 4 * state + 1 / 4 * euler(first), time + dt / 2)
    return line.close(1 / 3 * state + 2 / 3 * euler(second), time + dt)
