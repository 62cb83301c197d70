"""An extended blockage: a narrow stretch, whose inertia and friction the grid resolves."""

import math
from dataclasses import dataclass

from onedim.pipeline.components.base import Component, Layout, Stretch
from onedim.pipeline.components.orifice import bore_ratio, restriction


@dataclass(frozen=True)
class Blockage(Component):
    """It starts at `position`. Flow loses (1 − σ)/2 velocity heads going in and (1 − σ)² going out.

    σ is the share of the pipe's area that is left.
    """

    name = "blockage"
    liquids_only = True

    position: float
    length: float
    diameter: float

    def add_to(self, layout: Layout) -> None:
        start, end = self.position, self.position + self.length
        pipe = layout.pipe_at((start + end) / 2)
        closed = 1 - bore_ratio(self.name, self.diameter, pipe.diameter) ** 2
        area, entry, leaving = math.pi / 4 * self.diameter**2, closed / 2, closed**2
        layout.stretches.append(Stretch(start, end, {"diameter": self.diameter}))
        layout.lumps.append(restriction(start, area, entry, leaving))
        layout.lumps.append(restriction(end, area, leaving, entry))
