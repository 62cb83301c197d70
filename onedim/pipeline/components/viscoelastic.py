"""A plastic wall that creeps, as Kelvin–Voigt elements in series (Covas et al. 2005)."""

from dataclasses import dataclass

import numpy as np

from fbcore.arrays import Array
from fbcore.errors import InputError
from fbcore.jit import subroutine
from onedim.pipeline.components.base import Component, Creep, Layout
from onedim.pipeline.pipe import ElasticWall, Restraint

# Planes of the creep array, which have one row per element and one column per node. An element's
# strain is MEMORY + GAIN·(p − START).
_START, _GAIN, _DECAY, _CARRY, _MEMORY = range(5)


@dataclass(frozen=True)
class Viscoelastic(Component):
    """The wall's compliance grows by Σ Jₖ(1 − exp(−t/τₖ)) beyond its instantaneous one.

    `elements` is the pairs (Jₖ, τₖ). Without a `thickness`, the pipe's own wall gives the shape.
    """

    name = "viscoelastic"
    liquids_only = True

    elements: tuple[tuple[float, float], ...]
    start: float = 0.0
    end: float | None = None
    thickness: float | None = None
    poisson_ratio: float = 0.46
    restraint: Restraint = "anchored"

    def add_to(self, layout: Layout) -> None:
        end = layout.pipe.length if self.end is None else self.end
        wall = None
        if self.thickness is not None:
            wall = ElasticWall(1.0, self.thickness, self.poisson_ratio, self.restraint)
        layout.creep += [Creep(self.start, end, *element, wall) for element in self.elements]


def distensibility(layout: Layout, creep: Creep, position: float) -> float:
    """dA/(A dp) of an element that has crept fully."""
    pipe = layout.pipe_at(position)
    wall = creep.wall or pipe.wall
    if not isinstance(wall, ElasticWall):
        raise InputError("a viscoelastic wall needs its thickness, unless pipe.wall gives one.")
    return creep.compliance * wall.hoop_factor(pipe.diameter)


def start_creep(full: Array, times: Array, pressure: Array, step: float) -> tuple[Array, Array]:
    """The creep array of a wall at rest under `pressure`, and how far it yields within a step.

    Each element is integrated exactly over a step in which the pressure changes evenly.
    """
    elapsed = step / times[:, None]
    decay, mean = np.exp(-elapsed), -np.expm1(-elapsed) / elapsed
    creep = np.zeros((5, *full.shape))
    creep[_START], creep[_DECAY] = pressure, decay
    creep[_GAIN], creep[_CARRY] = full * (1 - mean), full * (mean - decay)
    return creep, creep[_GAIN].sum(axis=0)


@subroutine
def advance_creep(creep: Array, pressure: Array, strain: Array) -> None:
    """End a step at `pressure`, and add to `strain` what the wall will creep by in the next."""
    for k in range(creep.shape[1]):
        for i in range(creep.shape[2]):
            load, memory = pressure[i] - creep[_START, k, i], creep[_MEMORY, k, i]
            reached = memory + creep[_GAIN, k, i] * load
            creep[_MEMORY, k, i] = creep[_DECAY, k, i] * reached + creep[_CARRY, k, i] * load
            strain[i] += creep[_MEMORY, k, i] - memory
