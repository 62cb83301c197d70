"""The two-step Lax–Wendroff scheme: explicit, and second order in space and time."""

import numpy as np

from fbcore.arrays import Array
from onedim.pipeline.isothermal import mesh_moc
from onedim.pipeline.isothermal.line import Line


def _between(values: Array) -> Array:
    return (values[:, 1:] + values[:, :-1]) / 2


def step(line: Line, state: Array, time: float, dt: float) -> Array:
    half = _between(state + dt / 2 * line.source(state))
    half -= dt / (2 * line.dx) * np.diff(line.flux(state))
    new = mesh_moc.step(line, state, time, dt)  # for the ends, which the stencil cannot reach
    change = _between(line.source(half)) - np.diff(line.flux(half)) / line.dx
    new[:, 1:-1] = state[:, 1:-1] + dt * change
    return new
