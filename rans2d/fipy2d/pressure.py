"""The periodic part of the pressure, by incremental projection on a collocated grid."""

import numpy as np
from scipy.sparse.linalg import splu

from fbcore.arrays import Array
from rans2d.fipy2d.grid import ACROSS, ALONG, Field, Grid
from rans2d.stepping import AXIAL, RADIAL

# A divergence this far below speed/length is round-off, and needs no correction.
NEGLIGIBLE = 1e-10


class Projection:
    """Pressures are kinematic."""

    def __init__(self, grid: Grid, length: float) -> None:
        self._grid, self._length = grid, length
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
        # Rhie and Chow: the faces feel the pressure across them, which rules out a chequerboard.
        cells = state[[RADIAL, AXIAL]] + step * self.gradient(pressure)
        faces = self._velocity.set(cells).on_faces() * np.abs(grid.normals)
        faces[:, grid.wall | grid.axis] = 0.0
        if pressure.any():
            faces -= step * field.set(pressure).face_gradient()
        divergence = field.divergence(faces)
        if np.abs(divergence).max() * self._length <= NEGLIGIBLE * np.abs(state[AXIAL]).max():
            return pressure, faces
        correction = self._laplacian.solve(divergence / step)
        slope = field.set(correction).gradient()
        state[RADIAL] -= step * slope[ACROSS]
        state[AXIAL] -= step * slope[ALONG]
        return pressure + correction, faces - step * field.face_gradient()
