"""The axisymmetric grid, and FiPy's operators on it.

FiPy has no periodic cylindrical mesh, so the mesh is planar and each flux is weighted by the
radius. Its x is the distance from the wall and its y the axial position. A field is a flat array
in which x runs fastest.
"""

from typing import Any

import fipy
import numpy as np
from scipy import sparse

from fbcore.arrays import Array
from rans2d.mesh import Mesh

ACROSS, ALONG = range(2)


class Grid:
    def __init__(self, radial: Mesh, length: float, columns: int) -> None:
        self.columns = columns
        self.mesh = fipy.PeriodicGrid2DTopBottom(
            dx=np.diff(radial.faces), dy=length / columns, ny=columns
        )
        self.wall = np.asarray(self.mesh.facesLeft)
        self.axis = np.asarray(self.mesh.facesRight)
        self.radius = self.spread(radial.faces[-1] - radial.centres)
        face_radius = radial.faces[-1] - np.asarray(self.mesh.faceCenters[ACROSS])
        self.face_radius = np.where(self.axis, 0.0, face_radius)
        self.volume = np.asarray(self.mesh.cellVolumes) * self.radius
        self.normals = np.asarray(self.mesh.faceNormals)
        self.wall_cells = np.arange(columns) * radial.centres.size
        self._scratch = fipy.CellVariable(mesh=self.mesh)
        self._vector = fipy.FaceVariable(mesh=self.mesh, rank=1)
        self._divergence = self._vector.divergence

    def spread(self, radial: Array) -> Array:
        """The same radial line in every column."""
        return np.tile(radial, self.columns)

    def by_column(self, field: Array) -> Array:
        return field.reshape(*field.shape[:-1], self.columns, -1)

    def mean(self, field: Array) -> float:
        return float(field @ self.volume / self.volume.sum())

    def on_faces(self, field: Array) -> Array:
        self._scratch.value = field
        return np.array(self._scratch.faceValue)

    def divergence(self, face_vector: Array) -> Array:
        self._vector.value = face_vector * self.face_radius
        return np.asarray(self._divergence) / self.radius

    def convection(self, face_velocity: Array, bounded: bool) -> Any:
        """The matrix of ∇·(uφ): upwind where φ must stay positive, otherwise central."""
        scheme = fipy.UpwindConvectionTerm if bounded else fipy.CentralDifferenceConvectionTerm
        flux = fipy.FaceVariable(mesh=self.mesh, rank=1, value=face_velocity * self.face_radius)
        # A new term each time, because FiPy keeps the upwind weights of its first coefficient.
        return self.matrix(scheme(coeff=flux), self._scratch)

    def matrix(self, term: Any, variable: Any) -> Any:
        """What FiPy assembles for `term`, per unit volume."""
        term.cacheMatrix()
        term.justResidualVector(variable)
        return sparse.diags(1 / self.volume) @ term.matrix.matrix


class Field:
    """A FiPy variable with a value on the wall, and its diffusion term."""

    def __init__(self, grid: Grid, on_wall: bool = True, zero_on_axis: bool = False) -> None:
        self._grid = grid
        self.variable = fipy.CellVariable(mesh=grid.mesh)
        self._wall_value = fipy.FaceVariable(mesh=grid.mesh)
        if on_wall:
            self.variable.constrain(self._wall_value, grid.mesh.facesLeft)
        if zero_on_axis:
            self.variable.constrain(0.0, grid.mesh.facesRight)
        self._coefficient = fipy.FaceVariable(mesh=grid.mesh)
        self._diffusion = fipy.DiffusionTerm(coeff=self._coefficient)

    def set(self, value: Array, on_wall: Array | None = None) -> "Field":
        self.variable.value = value
        if on_wall is not None:
            faces = np.zeros(self._grid.wall.size)
            faces[self._grid.wall] = on_wall
            self._wall_value.value = faces
        return self

    def gradient(self) -> Array:
        return np.array(self.variable.grad)

    def face_gradient(self) -> Array:
        """The component normal to each face, as a vector."""
        normals = self._grid.normals
        return np.asarray((np.array(self.variable.faceGrad) * normals).sum(axis=0) * normals)

    def diffusion(self, face_diffusivity: Array) -> Array:
        """∇·(Γ∇φ)."""
        self._coefficient.value = face_diffusivity * self._grid.face_radius
        return np.asarray(self._diffusion.justResidualVector(self.variable)) / self._grid.volume

    def diffusion_matrix(self, face_diffusivity: Array) -> Any:
        self._coefficient.value = face_diffusivity * self._grid.face_radius
        return self._grid.matrix(self._diffusion, self.variable)
