"""One implicit step of radial conduction, in two halves round the solver's own step."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fbcore.arrays import Array
from fbcore.jit import inline, kernel


class Wall(NamedTuple):
    """Heat enters the gas at coefficient·(surroundings − T), per area of the inner wall.

    A point that straddles sections of the route has one piece of wall in each. A piece is a chain
    of shells between gas and ambient; with no shells, it is a steady resistance.
    """

    # By point: the result of `prepare`.
    coefficient: Array
    surroundings: Array
    # By piece.
    point: NDArray[np.intp]
    section: NDArray[np.intp]
    weight: Array
    # By piece and shell. A shell's new temperature is inward·(the next one in) + source.
    temperature: Array
    inward: Array
    source: Array
    # By section, per area of the inner wall.
    shells: NDArray[np.intp]
    resistance: Array
    capacity: Array
    ambient: Array
    # The gas's own film, which a given overall coefficient includes already.
    film: bool
    diameter: float
    prandtl: float


@inline
def dittus_boelter(reynolds: float, prandtl: float, heated: bool) -> float:
    """Nu = 0.023 Re^0.8 Pr^n, with n = 0.4 for a heated gas and 0.3 for a cooled one.

    In slow flow it is held at the laminar 3.66; free convection is left out.
    """
    exponent = 0.4 if heated else 0.3
    return max(0.023 * math.pow(reynolds, 0.8) * math.pow(prandtl, exponent), 3.66)


@kernel
def prepare(
    wall: Wall, dt: float, mass_flux: Array, viscosity: Array, cp: Array, temperature: Array
) -> None:
    """Fill `coefficient` and `surroundings` for a step of `dt`; an infinite one is steady."""
    for i in range(wall.coefficient.size):
        wall.coefficient[i] = wall.surroundings[i] = 0.0
    for piece in range(wall.point.size):
        i, s = wall.point[piece], wall.section[piece]
        film = 0.0
        if wall.film:
            reynolds = abs(mass_flux[i]) * wall.diameter / viscosity[i]
            heated = wall.temperature[piece, 0] > temperature[i]
            nusselt = dittus_boelter(reynolds, wall.prandtl, heated)
            film = wall.diameter * wall.prandtl / (nusselt * viscosity[i] * cp[i])
        # From the outside in, all that lies beyond a shell acts as one conductance to one source.
        last = wall.shells[s]
        beyond = wall.ambient[s]
        conductance = 1 / (wall.resistance[s, last] + (film if last == 0 else 0.0))
        for j in range(last - 1, -1, -1):
            storage = wall.capacity[s, j] / dt
            total = storage + conductance
            beyond = (storage * wall.temperature[piece, j] + conductance * beyond) / total
            inward = 1 / (1 + total * (wall.resistance[s, j] + (film if j == 0 else 0.0)))
            wall.inward[piece, j], wall.source[piece, j] = inward, (1 - inward) * beyond
            conductance = total * inward
        share = wall.weight[piece] * conductance
        wall.coefficient[i] += share
        if share > 0:
            wall.surroundings[i] += (beyond - wall.surroundings[i]) * share / wall.coefficient[i]


@kernel
def commit(wall: Wall, temperature: Array) -> None:
    """Bring the shells to the end of the step, at which the gas has `temperature`."""
    for piece in range(wall.point.size):
        inner = temperature[wall.point[piece]]
        for j in range(wall.shells[wall.section[piece]]):
            inner = wall.inward[piece, j] * inner + wall.source[piece, j]
            wall.temperature[piece, j] = inner
