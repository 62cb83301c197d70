"""Radial finite-volume meshes. Cells are numbered from the wall to the axis."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import wrightomega

from fbcore.arrays import Array

# Cell size goes as 1/(1/(y + inner) + CORE/R): geometric through the logarithmic layer, and nearly
# even in the core, which a front of new turbulence has to cross.
CORE = 6.0


class Mesh(NamedTuple):
    """Face j lies on the wall side of cell j. Areas and volumes are per radian and metre."""

    faces: Array  # distance from the wall
    centres: Array
    area: Array  # the radius of each face
    inverse_volume: Array
    inverse_width: Array
    inverse_gap: Array  # across each face; zero on the axis, which nothing crosses
    share: Array  # weight of cell j in the value on face j
    bulk_weights: Array


def from_faces(faces: Array) -> Mesh:
    centres = (faces[1:] + faces[:-1]) / 2
    width = np.diff(faces)
    volume = (faces[-1] - centres) * width
    behind = np.r_[0.0, centres]
    inverse_gap = np.r_[1 / np.diff(behind), 0.0]
    return Mesh(
        faces=faces,
        centres=centres,
        area=faces[-1] - faces,
        inverse_volume=1 / volume,
        inverse_width=1 / width,
        inverse_gap=inverse_gap,
        share=(faces - behind) * inverse_gap,
        bulk_weights=volume / volume.sum(),
    )


def extent(radius: float, inner: float) -> float:
    """The length of the radius in the coordinate in which `stretched` is uniform."""
    return math.log1p(radius / inner) + CORE


def stretched(radius: float, inner: float, cells: int) -> Mesh:
    """Cells that are even up to the distance `inner` from the wall and grow smoothly from there.

    The mapping does not depend on `cells`, so meshes of one `inner` form a family that converges.
    """
    offset = CORE * inner / radius
    uniform = np.linspace(0.0, extent(radius, inner), cells + 1)
    faces = (wrightomega(uniform + offset + math.log(offset)).real - offset) * radius / CORE
    faces[0], faces[-1] = 0.0, radius
    return from_faces(faces)


def geometric(radius: float, first_cell: float, cells: int) -> Mesh:
    """Cells that grow by one ratio from the width `first_cell`, as mesh generators make them."""
    powers = np.arange(cells)
    largest = (radius / first_cell) ** (1 / (cells - 1))
    ratio = brentq(lambda q: first_cell * np.sum(q**powers) - radius, 0.0, largest, xtol=1e-15)
    faces = np.r_[0.0, np.cumsum(first_cell * ratio**powers)]
    faces[-1] = radius
    return from_faces(faces)
