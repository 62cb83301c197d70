"""The axisymmetric equations for both velocities, k and ω (or ε), without the pressure.

The radial velocity is positive towards the axis, like the mesh's x.
"""

from typing import Any

import fipy
import numpy as np
from scipy import sparse

from fbcore.arrays import Array
from rans2d.closures import base
from rans2d.closures.base import Closure
from rans2d.fipy2d.grid import ACROSS, ALONG, Field, Grid
from rans2d.radial.equations import Line
from rans2d.stepping import AXIAL, KINETIC, RADIAL, SCALE
from rans2d.wall import first_cell_rate, regular_wall_value

DIFFUSIVITIES = [base.NU_T, base.K_DIFFUSIVITY, base.W_DIFFUSIVITY]


class Transport:
    """`line` supplies only data: the viscosity, the wall condition and any manufactured source."""

    def __init__(self, grid: Grid, line: Line, closure: Closure) -> None:
        self.grid, self.line, self.closure = grid, line, closure
        self.face_velocity = np.zeros_like(grid.normals)
        self.flow, self.terms = grid.spread(line.flow), grid.spread(line.terms)
        self._fields = Field(grid, (3,))  # u, k and ω − ω_s
        self._turbulent = Field(grid, (3,))  # their turbulent diffusivities
        self._v, self._root_k = Field(grid, on_axis=True), Field(grid)
        self._singular = grid.spread(line.wall.singular)
        free = Field(grid, on_wall=False)
        self._singular_slope = free.set(self._singular).face_gradient()
        self._transposed_stress = np.zeros((2, grid.radius.size))
        along = np.abs(grid.normals) * [[0.0], [1.0]]
        central = grid.convection_matrix(along, fipy.CentralDifferenceConvectionTerm)
        upwinding = grid.convection_matrix(along, fipy.UpwindConvectionTerm) - central
        self._unit_axial_terms = sparse.vstack(
            [
                sparse.block_diag([free.diffusion_matrix(along[ALONG])] * 3),
                sparse.block_diag([-central] * 3),
                sparse.block_diag([0 * upwinding, -upwinding, -upwinding]),
            ],
            format="csr",
        )

    def rates(self, state: Array) -> Array:
        """∂/∂t of u, k and ω."""
        grid, wall, terms, nu = self.grid, self.line.wall, self.terms, self.line.nu
        k, w, fields = state[KINETIC], state[SCALE], self._fields
        self._load(state)
        self._close(state)
        turbulent = self._turbulent.on_faces()
        convected = grid.upwind(state[:RADIAL], self.face_velocity)
        convected[AXIAL] = fields.on_faces()[AXIAL]
        flux = (nu + turbulent) * fields.face_gradient() - self.face_velocity[:, None] * convected
        flux[:, SCALE] += turbulent[SCALE] * self._singular_slope
        rates = fields.divergence(flux) + grid.spread(self.line.source)
        rates[AXIAL] += self._transposed_stress[ALONG]
        rates[KINETIC] += terms[base.K_GAIN] - terms[base.K_LOSS] * (k - wall.ambient_k)
        rates[SCALE] += terms[base.W_GAIN] - terms[base.W_LOSS] * (w - wall.ambient_w)
        rates[SCALE] += grid.spread(wall.singular_diffusion)
        if wall.first_cell:
            for cell in grid.wall_cells:
                rates[SCALE, cell] = first_cell_rate(
                    nu, self.line.mesh.centres[0], k[cell], w[cell]
                )
        return rates

    def radial_momentum(self) -> tuple[Any, Array]:
        """∂v/∂t = matrix·v + source, with the viscosity of the last call of `rates`."""
        grid, nu = self.grid, self.line.nu
        hoop = sparse.diags((nu + self.terms[base.NU_T]) / grid.radius**2)
        diffusion = self._v.diffusion_matrix(nu + self._turbulent.on_faces()[AXIAL])
        carried = grid.convection_matrix(self.face_velocity, fipy.CentralDifferenceConvectionTerm)
        return diffusion - carried - hoop, self._transposed_stress[ACROSS]

    def axial_coupling(self, state: Array) -> Any:
        """The part of the Jacobian of `rates` that a radial line lacks, if the flow is parallel."""
        speed = np.tile(state[AXIAL], 3)
        coefficients = [self.line.nu + self.terms[DIFFUSIVITIES].ravel(), speed, np.abs(speed)]
        offsets, shape = speed.size * np.arange(3), (speed.size, 3 * speed.size)
        return sparse.diags(coefficients, offsets, shape, format="csr") @ self._unit_axial_terms

    def _load(self, state: Array) -> None:
        line, beside_wall = self.line, state[:RADIAL, self.grid.wall_cells]
        on_wall = np.zeros_like(beside_wall)
        if line.wall.first_cell:
            on_wall[SCALE] = beside_wall[SCALE]
        else:
            slopes = beside_wall[AXIAL] * line.mesh.inverse_gap[0]
            on_wall[SCALE] = [regular_wall_value(line.wall, slope) for slope in slopes]
        regular = state[:RADIAL].copy()
        regular[SCALE] -= self._singular
        self._fields.set(regular, on_wall)

    def _close(self, state: Array) -> None:
        """Evaluate the closure for the loaded `state`."""
        grid, line, flow = self.grid, self.line, self.flow
        k, v = state[KINETIC], state[RADIAL]
        du, dk, dw = self._fields.gradient().swapaxes(0, 1)
        dv = self._v.set(v).gradient() if v.any() else np.zeros_like(du)
        dw[ACROSS] += grid.spread(line.wall.singular_slope)
        flow[base.K], flow[base.W] = k, state[SCALE]
        flow[base.STRAIN2] = (du[ACROSS] + dv[ALONG]) ** 2 + 2 * (
            du[ALONG] ** 2 + dv[ACROSS] ** 2 + (v / grid.radius) ** 2
        )
        flow[base.CROSS] = (dk * dw).sum(axis=0)
        if self.closure.family == base.EPSILON:
            flow[base.ROOT_K_GRADIENT2] = (self._root_k.set(np.sqrt(k)).gradient() ** 2).sum(axis=0)
            flow[base.CURVATURE2] = self._fields.variable.faceGrad.divergence.value[AXIAL] ** 2
        self.closure.evaluate(line.nu, flow, self.terms)
        self._turbulent.set(self.terms[DIFFUSIVITIES])
        # ∇·(ν_t ∇uᵀ), which continuity reduces to ∇ν_t·∇uᵀ. Parallel flow has none.
        slope = self._turbulent.gradient()[:, AXIAL] if v.any() else np.zeros_like(du)
        self._transposed_stress = slope[ALONG] * du + slope[ACROSS] * dv
