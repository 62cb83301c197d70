"""A geometric radial mesh that follows the viscous length of the lagged speed."""

import math

import numpy as np

from fbcore.arrays import Array
from fbcore.jit import inline, kernel
from onedim.friction.lagged_turbulence import layout as at
from onedim.friction.lagged_turbulence.layout import RINGS, VISCOUS_FACES
from onedim.friction.steady import LAMINAR_BELOW

# The viscous faces, and the centres of their rings, as shares of the first turbulent face's y.
_FACES = np.array([0.0, 1 / 240, 1 / 40, 1 / 8, 1 / 2, 1.0])
_CENTRES = np.r_[1 / 600, np.sqrt(_FACES[1:-1] * _FACES[2:])]
_INVERSE_GAPS = 1 / np.diff(_CENTRES, prepend=0.0)
_INNER_HALF_GAP = 1 - float(_CENTRES[-1])
# Spacings from the first turbulent face to the axis.
SPAN = at.TURBULENT_FACES - 0.5
# In a smooth pipe u_τR/ν is near 0.045·Re^0.9.
_PLUS_FACTOR, _PLUS_POWER = 0.045, 0.9
# The most that a face moves at once, as a share of the spacing.
LARGEST_MOVE = 0.3
# The lagged speed V falls no faster than dV/dt = −RELEASE·V²/R: about once in R/u_τ.
RELEASE = 0.05


@inline
def lagged_speed(speed: float, velocity: float, time: float) -> float:
    """V after `time`, in s/m of radius. It follows a rising speed at once."""
    return max(abs(velocity), speed / (1 + RELEASE * speed * time))


@inline
def mesh_reynolds(speed: float, nu: float) -> float:
    return max(2 * speed / nu, LAMINAR_BELOW)


@inline
def spacing_for(reynolds: float, sublayer: float) -> float:
    """The spacing that puts the first turbulent face near y⁺ = `sublayer`."""
    return (_PLUS_POWER * math.log(reynolds) + math.log(_PLUS_FACTOR / sublayer)) / SPAN


@inline
def _exp(x: float) -> float:
    """Padé's approximation, for |x| < 1. Unlike the library's function it vectorises."""
    return (12 + x * (6 + x)) / (12 - x * (6 - x))


@kernel
def place_faces(memory: Array, work: Array, lanes: int) -> None:
    """Fill Y, INVERSE_GAP and RATIO. A gap of y·spacing integrates the law of the wall exactly."""
    for i in range(lanes):
        half = _exp(memory[at.SPACING, i] / 2)
        work[at.RATIO, i] = half * half
        work[at.CARRY, i] = 1 / (half * half)
        work[at.Y + RINGS, i], work[at.Y + RINGS - 1, i] = 1.0, 1 / half
        work[at.INVERSE_GAP + RINGS - 1, i] = half / memory[at.SPACING, i]
    for j in range(RINGS - 2, VISCOUS_FACES - 1, -1):
        for i in range(lanes):
            work[at.Y + j, i] = work[at.Y + j + 1, i] * work[at.CARRY, i]
            work[at.INVERSE_GAP + j, i] = work[at.INVERSE_GAP + j + 1, i] * work[at.RATIO, i]
    for i in range(lanes):
        first = work[at.Y + VISCOUS_FACES, i]
        gap = first * (_INNER_HALF_GAP + memory[at.SPACING, i] / 2)
        work[at.INVERSE_GAP + VISCOUS_FACES, i] = 1 / gap
        for j in range(VISCOUS_FACES):
            work[at.Y + j, i] = first * _FACES[j]
            work[at.INVERSE_GAP + j, i] = _INVERSE_GAPS[j] / first


@inline
def ring_mass(work: Array, j: int, i: int) -> float:
    """∫r dr across ring j."""
    inner, outer = work[at.Y + j, i], work[at.Y + j + 1, i]
    return float((outer - inner) * (1 - (outer + inner) / 2))


@kernel
def follow_speed(settings: Array, memory: Array, work: Array, lanes: int, time: float) -> None:
    """Let the lagged speed see BULK, and move the mesh after it by SHIFT in the spacing."""
    for i in range(lanes):
        elapsed = time * work[at.INVERSE_RADIUS, i]
        memory[at.SPEED, i] = lagged_speed(memory[at.SPEED, i], work[at.BULK, i], elapsed)
        reynolds = mesh_reynolds(memory[at.SPEED, i], work[at.NU, i])
        wanted = spacing_for(reynolds, settings[at.SUBLAYER]) - memory[at.SPACING, i]
        most = LARGEST_MOVE / SPAN * memory[at.SPACING, i]
        work[at.SHIFT, i] = min(max(wanted, -most), most)
        memory[at.SPACING, i] += work[at.SHIFT, i]
    place_faces(memory, work, lanes)
    _carry_velocity(memory, work, lanes)
    _carry_turbulence(memory, work, lanes)


@inline
def _spacings_to_axis(j: int) -> float:
    return RINGS - 0.5 - max(j, VISCOUS_FACES)


@inline
def _carry_velocity(memory: Array, work: Array, lanes: int) -> None:
    """Give each ring the momentum that its moving faces sweep up."""
    for i in range(lanes):
        work[at.CARRY, i] = 0.0
    for j in range(RINGS):
        outer = min(j + 1, RINGS - 1)
        for i in range(lanes):
            y, jump = work[at.Y + j + 1, i], memory[at.U + outer, i] - memory[at.U + j, i]
            swept = -work[at.SHIFT, i] * _spacings_to_axis(j + 1) * y * (1 - y) * jump / 2
            memory[at.U + j, i] += (swept + work[at.CARRY, i]) / ring_mass(work, j, i)
            work[at.CARRY, i] = swept


@inline
def _carry_turbulence(memory: Array, work: Array, lanes: int) -> None:
    """Interpolate k and ω to the moved faces, and guess them at the end of the step.

    The guesses scale as in the logarithmic layer, k with u_τ² and ω with u_τ/y. Without them a
    long step would leave the turbulence a step behind, which is more than a slow ramp's own lag.
    """
    for j in range(VISCOUS_FACES, RINGS):
        for i in range(lanes):
            growth, inward = work[at.SHIFT, i] * SPAN, work[at.SHIFT, i] * _spacings_to_axis(j)
            work[at.K_GUESS + j, i] = memory[at.K + j, i] * _exp(2 * growth)
            work[at.OMEGA_GUESS + j, i] = memory[at.OMEGA + j, i] * _exp(growth + inward)
    for field in (at.K, at.OMEGA):
        # Half of d(ln φ)/dj between neighbours. Beyond the first face it is that of the sublayer.
        for i in range(lanes):
            ratio = work[at.RATIO, i] ** 2
            work[at.CARRY, i] = (ratio - 1) / (ratio + 1) * (1 if field == at.K else -1)
        for j in range(VISCOUS_FACES, RINGS):
            outer = min(j + 1, RINGS - 1)
            for i in range(lanes):
                here, beyond = memory[field + j, i], memory[field + outer, i]
                slope = (beyond - here) / (beyond + here)
                faces = work[at.SHIFT, i] * _spacings_to_axis(j) / memory[at.SPACING, i]
                change = faces * (_artanh(slope) + _artanh(work[at.CARRY, i]))
                memory[field + j, i] = here * (1 - change * (1 - change / 2))
                work[at.CARRY, i] = slope


@inline
def _artanh(x: float) -> float:
    """The start of the series, which stays bounded at a front."""
    return x * (1 + x * x * (1 / 3 + x * x / 5))
