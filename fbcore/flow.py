"""Fully developed pipe flow as both the reference and the rigid column are given it."""

from dataclasses import dataclass
from typing import Literal

from fbcore.signal import Signal


@dataclass(frozen=True)
class PipeFlow:
    """An incompressible fluid in a round pipe. `roughness` is the sand-grain height."""

    density: float
    viscosity: float
    diameter: float
    roughness: float = 0.0

    @property
    def nu(self) -> float:
        return self.viscosity / self.density

    @property
    def radius(self) -> float:
        return self.diameter / 2

    @property
    def relative_roughness(self) -> float:
        return self.roughness / self.diameter

    @property
    def unit_velocity(self) -> float:
        """The bulk velocity at a Reynolds number of one."""
        return self.nu / self.diameter


@dataclass(frozen=True)
class Drive:
    """What moves the flow: −dp/dx in Pa/m, or the bulk velocity in m/s.

    The flow is steady under `initial` until t = 0, and follows `signal` from then on.
    """

    quantity: Literal["gradient", "velocity"]
    initial: float
    signal: Signal
