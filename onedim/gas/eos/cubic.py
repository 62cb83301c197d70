"""Cubic equations, p = RT/(v − b) − a/((v + δ₁b)(v + δ₂b)), with no binary interaction."""

from dataclasses import dataclass

import numpy as np

from fbcore.arrays import Array
from onedim.gas.components import (
    ACENTRIC_FACTOR,
    CRITICAL_PRESSURE,
    CRITICAL_TEMPERATURE,
    GAS_CONSTANT,
)
from onedim.gas.eos.base import Equation, States, from_helmholtz


@dataclass(frozen=True)
class Cubic:
    omega_a: float
    omega_b: float
    slope: tuple[float, float, float]  # of √a against √T, in powers of the acentric factor
    deltas: tuple[float, float]

    @property
    def covolumes(self) -> Array:
        """b of each component."""
        return np.asarray(self.omega_b * GAS_CONSTANT * CRITICAL_TEMPERATURE / CRITICAL_PRESSURE)

    def root_attractions(self, temperature: Array) -> Array:
        """√a of each component, along a new last axis."""
        slope = self.slope[0] + (self.slope[1] + self.slope[2] * ACENTRIC_FACTOR) * ACENTRIC_FACTOR
        critical = GAS_CONSTANT * CRITICAL_TEMPERATURE * np.sqrt(self.omega_a / CRITICAL_PRESSURE)
        reduced = temperature[..., None] / CRITICAL_TEMPERATURE
        return np.asarray(critical * (1 + slope * (1 - np.sqrt(reduced))))

    def attraction_integral(self, packing: Array) -> Array:
        """∫ dη / ((1 + δ₁η)(1 + δ₂η)) from zero to η = bρ."""
        first, second = self.deltas
        return np.asarray(np.log((1 + first * packing) / (1 + second * packing)) / (first - second))

    def mixture(self, fractions: Array) -> States:
        b = float(fractions @ self.covolumes)

        def residual(density: Array, temperature: Array) -> Array:
            a = (self.root_attractions(temperature) @ fractions) ** 2
            attraction = a / (b * GAS_CONSTANT * temperature)
            packing = b * density
            return np.asarray(-np.log1p(-packing) - attraction * self.attraction_integral(packing))

        return from_helmholtz(residual, fractions)

    def equation(self) -> Equation:
        # Above 10 MPa both cubics miss the density of natural gas by several percent.
        return Equation(self.mixture, max_pressure=10e6, temperatures=(90.0, 700.0))
