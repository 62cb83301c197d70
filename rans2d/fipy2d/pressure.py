"""The periodic part of the pressure, by incremental projection on a collocated grid."""

import numpy as np
from scipy.sparse.linalg import splu

from fbcore.arrays import Array
from rans2d.fipy2d.grid import ACROSS, ALONG, Field, Grid
from rans2d.stepping import AXIAL, RADIAL

# Variation along the pipe this far below the speed is round-off, and needs no correction.
NEGLIGIBLE = 1e-10


class Projection:
    """Pressures are kinematic."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._field = Field(grid, on_wall=False)
        self._velocity = Field(grid, (2,), on_wall=False)
        laplacian = self._field.diffusion_matrix(np.ones(grid.wall.size)).tolil()
        # Only differences of pressure count, so tie it down in one cell.
        laplacian[-1, -1] *= 2
        self._laplacian = splu(laplacian.tocsc())

    def gradient(self, pressure: Array) -> Array:
        if not pressure.any():
            return np.zeros((2, pressure.size))
        return self._field.set(pressure).gradient()

    def project(self, state: Array, pressure: Array, step: float) -> tuple[Array, Array]:
        """Correct the velocities in `state`; return the new pressure and solenoidal face velocity.

        `step` is the time over which the pressure acts.
        """
        grid, field = self._grid, self._field
        uneven = max(
            np.abs(state[RADIAL]).max(), np.ptp(grid.by_column(state[AXIAL]), axis=0).max()
        )
        if uneven <= NEGLIGIBLE * np.abs(state[AXIAL]).max():
            # Parallel flow has no divergence. Exact zeros let the next step skip radial momentum.
            state[AXIAL] = grid.spread(grid.by_column(state[AXIAL]).mean(axis=0))
            state[RADIAL] = 0.0
            return np.zeros_like(pressure), self._through_faces(state[[RADIAL, AXIAL]])
        # Rhie and Chow: the faces feel the pressure across them, which rules out a chequerboard.
        faces = self._through_faces(state[[RADIAL, AXIAL]] + step * self.gradient(pressure))
        faces -= step * field.set(pressure).face_gradient()
        correction = self._laplacian.solve(field.divergence(faces) / step)
        slope = field.set(correction).gradient()
        state[RADIAL] -= step * slope[ACROSS]
        state[AXIAL] -= step * slope[ALONG]
        return pressure + correction, faces - step * field.face_gradient()

    def _through_faces(self, velocity: Array) -> Array:
        faces = self._velocity.set(velocity).on_faces() * np.abs(self._grid.normals)
        faces[:, self._grid.wall | self._grid.axis] = 0.0
        return np.asarray(faces)
