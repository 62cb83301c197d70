"""Column separation by discrete gas cavities (Wylie 1984)."""

from dataclasses import dataclass

from onedim.pipeline.boundaries import ATMOSPHERE


@dataclass(frozen=True)
class Cavities:
    """A trace of isothermal free gas at every node, which swells as p nears the vapour pressure.

    `void_fraction` is its share of the volume at a partial pressure of one atmosphere. `weight` is
    the time weight of a cavity's volume balance; below 1, collapses ring.
    """

    void_fraction: float = 1e-7
    weight: float = 1.0

    def content(self, volume: float) -> float:
        """Partial pressure times volume of the gas in `volume` of pipe."""
        return self.void_fraction * volume * ATMOSPHERE
