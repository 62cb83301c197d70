"""Column separation by discrete gas cavities (Wylie 1984)."""

from dataclasses import dataclass

from onedim.pipeline.boundaries import ATMOSPHERE
from onedim.pipeline.components.air_pocket import pocket
from onedim.pipeline.components.base import Lump


@dataclass(frozen=True)
class Cavities:
    """A trace of isothermal free gas at every node, which swells as p nears the vapour pressure.

    `void_fraction` is its share of the volume at a partial pressure of one atmosphere. `weight` is
    the time weight of a cavity's volume balance; below 1, collapses ring.
    """

    void_fraction: float = 1e-7
    weight: float = 1.0

    def lump(self, position: float, volume: float, vapour_pressure: float) -> Lump:
        """The cavity that stands for `volume` of pipe."""
        gas = self.void_fraction * volume
        return pocket(position, gas, 1.0, ATMOSPHERE, vapour_pressure, self.weight)
