"""The axisymmetric equations for both velocities, k and ω (or ε), without the pressure.

The radial velocity is positive towards the axis, like the mesh's x.
"""

from typing import Any

import numpy as np
from scipy import sparse

from fbcore.arrays import Array
from rans2d.closures import base
from rans2d.closures.base import Closure
from rans2d.fipy2d.grid import ACROSS, ALONG, Field, Grid
from rans2d.radial.equations import Line
from rans2d.stepping import AXIAL, KINETIC, RADIAL, SCALE
from rans2d.wall import first_cell_rate, regular_wall_value


class Transport:
    """`line` supplies only data: the viscosity, the wall condition and any manufactured source."""

    def __init__(self, grid: Grid, line: Line, closure: Closure) -> None:
        self.grid, self.line, self.closure = grid, line, closure
        self.u, self.k, self.w, self.root_k = (Field(grid) for _ in range(4))
        self.v = Field(grid, zero_on_axis=True)
        self.free = Field(grid, on_wall=False)
        self.flow = grid.spread(line.flow)
        self.terms = grid.spread(line.terms)
        self.singular = grid.spread(line.wall.singular)
        self._singular_field = Field(grid, on_wall=False).set(self.singular)
        self._singular_slope = self._singular_field.face_gradient()
        self._transposed_stress = np.zeros((2, grid.radius.size))
        self.central: Any = None
        self.upwind: Any = None

    def convect_with(self, face_velocity: Array) -> None:
        self.central = self.grid.convection(face_velocity, bounded=False)
        self.upwind = self.grid.convection(face_velocity, bounded=True)

    def rates(self, state: Array) -> Array:
        """∂/∂t of u, k and ω."""
        grid, wall, terms, nu = self.grid, self.line.wall, self.terms, self.line.nu
        u, k, w = state[AXIAL], state[KINETIC], state[SCALE]
        self.u.set(u)
        rates = grid.spread(self.line.source)
        if self.closure.family != base.LAMINAR:
            self._close(state)
            w_diffusivity = self._turbulent(base.W_DIFFUSIVITY)
            rates[KINETIC] += (
                self.k.diffusion(nu + self._turbulent(base.K_DIFFUSIVITY))
                - self.upwind @ k
                + terms[base.K_GAIN]
                - terms[base.K_LOSS] * (k - wall.ambient_k)
            )
            rates[SCALE] += (
                self.w.diffusion(nu + w_diffusivity)
                + grid.divergence(w_diffusivity * self._singular_slope)
                + grid.spread(wall.singular_diffusion)
                - self.upwind @ w
                + terms[base.W_GAIN]
                - terms[base.W_LOSS] * (w - wall.ambient_w)
            )
            if wall.first_cell:
                for cell in grid.wall_cells:
                    y = self.line.mesh.centres[0]
                    rates[SCALE, cell] = first_cell_rate(nu, y, k[cell], w[cell])
        rates[AXIAL] += (
            self.u.diffusion(nu + self._turbulent(base.NU_T))
            + self._transposed_stress[ALONG]
            - self.central @ u
        )
        return rates

    def radial_momentum(self) -> tuple[Any, Array]:
        """∂v/∂t = matrix·v + source, with the viscosity of the last call of `rates`."""
        nu = self.line.nu
        hoop = sparse.diags((nu + self.terms[base.NU_T]) / self.grid.radius**2)
        diffusion = self.v.diffusion_matrix(nu + self._turbulent(base.NU_T))
        return diffusion - self.central - hoop, self._transposed_stress[ACROSS]

    def axial_coupling(self) -> Any:
        """Nearly the part of the Jacobian of `rates` that a single radial line lacks."""
        along = np.abs(self.grid.normals[ALONG])
        spread = self.free.diffusion_matrix(along * (self.line.nu + self._turbulent(base.NU_T)))
        scalar = spread - self.upwind
        return sparse.block_diag([spread - self.central, scalar, scalar])

    def _turbulent(self, row: int) -> Array:
        return np.where(self.grid.wall, 0.0, self.grid.on_faces(self.terms[row]))

    def _close(self, state: Array) -> None:
        """Evaluate the closure for `state`."""
        grid, line, flow = self.grid, self.line, self.flow
        k, w, v = state[KINETIC], state[SCALE], state[RADIAL]
        if line.wall.first_cell:
            on_wall = w[grid.wall_cells]
        else:
            shear = line.nu * state[AXIAL, grid.wall_cells] * line.mesh.inverse_gap[0]
            on_wall = np.array([regular_wall_value(line.wall, value) for value in shear])
        du = self.u.gradient()
        dv = self.v.set(v).gradient() if v.any() else np.zeros_like(du)
        dw = self.w.set(w - self.singular, on_wall).gradient()
        dw[ACROSS] += grid.spread(line.wall.singular_slope)
        flow[base.K], flow[base.W] = k, w
        flow[base.STRAIN2] = (du[ACROSS] + dv[ALONG]) ** 2 + 2 * (
            du[ALONG] ** 2 + dv[ACROSS] ** 2 + (v / grid.radius) ** 2
        )
        flow[base.CROSS] = (self.k.set(k).gradient() * dw).sum(axis=0)
        if self.closure.family == base.EPSILON:
            flow[base.ROOT_K_GRADIENT2] = (self.root_k.set(np.sqrt(k)).gradient() ** 2).sum(axis=0)
            flow[base.CURVATURE2] = np.asarray(self.u.variable.faceGrad.divergence) ** 2
        self.closure.evaluate(line.nu, flow, self.terms)
        # ∇·(ν_t ∇uᵀ), which continuity reduces to ∇ν_t·∇uᵀ. Parallel flow has none.
        if v.any():
            slope = self.free.set(self.terms[base.NU_T]).gradient()
            self._transposed_stress = slope[ALONG] * du + slope[ACROSS] * dv
