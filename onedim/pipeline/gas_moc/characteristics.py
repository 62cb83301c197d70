"""The compatibility equations, traced back from each node to the last time level.

With F the drag and gravity per mass, H the HEATING and κ = ρa²/p:

    dU ± (a/κ) d ln p = (−F ± aH) dt    along dx/dt = U ± a
    d ln ρ = d ln p/κ − H dt            along dx/dt = U

Each is integrated by the trapezoidal rule, with the latest estimate of the new state.
"""

from typing import NamedTuple

from fbcore.arrays import Array
from fbcore.jit import inline, subroutine
from onedim.pipeline.gas_moc.nodes import DRAG, HEATING, LOG_P, LOG_RHO, SOFTNESS, SOUND
from onedim.pipeline.record import VELOCITY

# Rows of `Mesh.drag`. At the end of the step, F is gravity + CONSTANT + PER_SPEED·U.
CONSTANT, PER_SPEED = range(2)


class Mesh(NamedTuple):
    """The reach between the two nodes of a mid-line break has no width."""

    x: Array
    gravity: Array  # g sin θ of each reach
    bow: Array  # [row of the state, reach]: how a quadratic departs from the chord
    drag: Array


@inline
def _curvature(x: Array, values: Array, i: int) -> float:
    left = (values[i] - values[i - 1]) / (x[i] - x[i - 1])
    right = (values[i + 1] - values[i]) / (x[i + 1] - x[i])
    return float((right - left) / (x[i + 1] - x[i - 1]))


@subroutine
def bend(mesh: Mesh, state: Array, first: int, last: int) -> None:
    """Make interpolation quadratic from node `first` to `last`, but never past a reach's ends."""
    x = mesh.x
    for row in (LOG_P, VELOCITY, LOG_RHO):
        values = state[row]
        right = _curvature(x, values, first + 1)
        for i in range(first, last):
            left = right
            if i + 1 < last:
                right = _curvature(x, values, i + 1)
            harmonic = 2 * left * right / (left + right) if left * right > 0 else 0.0
            rise = abs(values[i + 1] - values[i])
            mesh.bow[row, i] = min(max(harmonic * (x[i + 1] - x[i]) ** 2, -rise), rise)


@inline
def _foot(mesh: Mesh, old: Array, new: Array, i: int, sign: float, dt: float) -> tuple[int, float]:
    """The reach in which the characteristic U + sign·a starts, and how far along it."""
    x = mesh.x
    here = old[VELOCITY, i] + sign * old[SOUND, i]
    speed = (here + new[VELOCITY, i] + sign * new[SOUND, i]) / 2
    j = i - 1 if speed > 0 else i + 1
    if j < 0 or j == x.size or x[j] == x[i]:  # it comes from outside, and an end will set it
        return (i, 0.0) if speed > 0 else (i - 1, 1.0)
    there = old[VELOCITY, j] + sign * old[SOUND, j]
    way = min(abs(speed * dt / (x[i] - x[j] - dt * (there - here) / 2)), 1.0)
    return (j, 1 - way) if speed > 0 else (i, way)


@inline
def _linear(old: Array, row: int, k: int, along: float) -> float:
    return float(old[row, k] + along * (old[row, k + 1] - old[row, k]))


@inline
def _curved(mesh: Mesh, old: Array, row: int, k: int, along: float) -> float:
    return float(_linear(old, row, k, along) - along * (1 - along) * mesh.bow[row, k])


@inline
def mach_line(
    mesh: Mesh, old: Array, new: Array, i: int, sign: float, dt: float
) -> tuple[float, float]:
    """(w, b) in sign·U = w − b·Δln p, where Δln p is the change from the estimate in `new`."""
    k, along = _foot(mesh, old, new, i, sign, dt)
    a_foot, a = _linear(old, SOUND, k, along), new[SOUND, i]
    b = (a_foot * _linear(old, SOFTNESS, k, along) + a * new[SOFTNESS, i]) / 2
    heating = (a_foot * _linear(old, HEATING, k, along) + a * new[HEATING, i]) / 2
    force = mesh.gravity[k] + (_linear(old, DRAG, k, along) + mesh.drag[CONSTANT, i]) / 2
    w = sign * (_curved(mesh, old, VELOCITY, k, along) - dt * force) + dt * heating
    w -= b * (new[LOG_P, i] - _curved(mesh, old, LOG_P, k, along))
    damping = 1 / (1 + dt / 2 * mesh.drag[PER_SPEED, i])
    return w * damping, b * damping


@inline
def path_line(mesh: Mesh, old: Array, new: Array, i: int, log_p: float, dt: float) -> float:
    """ln ρ of the gas that arrives at node `i` with this ln p."""
    k, along = _foot(mesh, old, new, i, 0.0, dt)
    softness = (_linear(old, SOFTNESS, k, along) + new[SOFTNESS, i]) / 2
    heating = (_linear(old, HEATING, k, along) + new[HEATING, i]) / 2
    compression = log_p - _curved(mesh, old, LOG_P, k, along)
    return float(_curved(mesh, old, LOG_RHO, k, along) + softness * compression - dt * heating)
