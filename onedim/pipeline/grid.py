"""The nodes of a pipe with its components.

A lump or a change of pipe sits in a cell of no length, between two nodes at one position. A lump
that falls between positions is shared by both, so that the reaches stay even and its own position
acts continuously.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fbcore.arrays import Array
from fbcore.errors import InputError
from onedim.pipeline.components.base import CELL, COLUMNS, KIND, SIZE, Layout, Lump
from onedim.pipeline.components.orifice import restriction
from onedim.pipeline.components.section import Section
from onedim.pipeline.components.viscoelastic import distensibility
from onedim.pipeline.fluids import Liquid
from onedim.pipeline.pipe import Pipe
from onedim.pipeline.problem import Problem

# Positions closer than this share of the length are the same.
_SAME = 1e-9


@dataclass(frozen=True)
class Grid:
    x: Array
    diameter: Array
    roughness: Array
    distensibility: Array
    lumps: Array  # a row for each cell without length
    creep: Array  # [element, node]: its distensibility
    creep_times: Array

    @property
    def area(self) -> Array:
        return np.pi / 4 * self.diameter**2


def spans(x: Array) -> Array:
    """The length of pipe that each node stands for."""
    return np.asarray(np.diff(np.r_[x[0], (x[1:] + x[:-1]) / 2, x[-1]]))


def make_grid(problem: Problem) -> Grid:
    layout, fluid = _layout(problem), problem.fluid
    positions, breaks = _positions(problem, layout)
    kinds = [
        layout.pipe_at((start + end) / 2) for start, end in pairwise([0, *breaks, positions[-1]])
    ]
    reaches = [kinds[k] for k in np.searchsorted(breaks, positions[:-1], side="right")]
    lumps = _share(layout.lumps, positions)
    if problem.cavities and isinstance(fluid, Liquid):
        volumes = np.diff(positions) * [pipe.area for pipe in reaches]
        for k, volume in enumerate(np.convolve(volumes, [0.5, 0.5])):
            area = reaches[min(k, len(reaches) - 1)].area
            cavity = problem.cavities.lump(positions[k], volume, area, fluid.vapour_pressure)
            lumps[k].append(cavity)
    for k in np.searchsorted(positions, breaks):
        lumps[k] = lumps[k] or [restriction(positions[k], 1.0, 0.0, 0.0)]

    x: list[float] = []
    pipes: list[Pipe] = []
    rows = []
    for k, here in enumerate(lumps):
        rows += [lump_row(lump, len(x) + n) for n, lump in enumerate(here)]
        x += [positions[k]] * (len(here) + 1)
        pipes += [reaches[max(k - 1, 0)]] * len(here) + [reaches[min(k, len(reaches) - 1)]]
    soft = [pipe.distensibility(fluid) if isinstance(fluid, Liquid) else 0.0 for pipe in pipes]
    return Grid(
        x=np.array(x),
        diameter=np.array([pipe.diameter for pipe in pipes], dtype=float),
        roughness=np.array([pipe.roughness for pipe in pipes], dtype=float),
        distensibility=np.array(soft),
        lumps=np.array(rows).reshape(-1, COLUMNS),
        creep=_creep(layout, np.array(x)),
        creep_times=np.array([element.time for element in layout.creep], dtype=float),
    )


def lump_row(lump: Lump, cell: int) -> Array:
    row = np.zeros(COLUMNS)
    row[[KIND, CELL]] = lump.kind, cell
    row[SIZE : SIZE + 1 + len(lump.parameters)] = lump.size, *lump.parameters
    return row


def _layout(problem: Problem) -> Layout:
    layout = Layout(problem.pipe)
    # Sections come first, since the others are measured against the pipe that they sit in.
    for component in sorted(problem.components, key=lambda each: not isinstance(each, Section)):
        if component.liquids_only and not isinstance(problem.fluid, Liquid):
            raise InputError(f"the component {component.name} is for liquids only; remove it.")
        component.add_to(layout)
        extents = [(each.start, each.end) for each in layout.stretches]
        extents += [(each.start, each.end) for each in layout.creep]
        extents += [(each.position, each.position) for each in layout.lumps]
        for start, end in extents:
            if not 0 <= start <= end <= problem.pipe.length * (1 + _SAME):
                raise InputError(
                    f"the component {component.name}, from {start:g} to {end:g} m, must lie in "
                    f"order within the pipe's length of {problem.pipe.length:g} m."
                )
    return layout


def _positions(problem: Problem, layout: Layout) -> tuple[Array, Array]:
    """The distinct positions of the nodes, and those among them at which the pipe changes."""
    length, numerics = problem.pipe.length, problem.numerics
    edges = np.unique([0.0, *(x for each in layout.stretches for x in (each.start, each.end))])
    edges = np.r_[edges[np.diff(edges, append=length) > _SAME * length], length]
    edges[0] = 0.0
    if numerics.nodes is not None:
        apart = [x for x in numerics.nodes if np.abs(edges - x).min() > _SAME * length]
        return np.unique([*apart, *edges]), edges[1:-1]
    # Reaches of equal travel time keep the Courant number near one in every stretch.
    travel = np.diff(edges)
    if isinstance(problem.fluid, Liquid):
        middles = (edges[1:] + edges[:-1]) / 2
        travel /= [layout.pipe_at(middle).wave_speed(problem.fluid) for middle in middles]
    counts = np.maximum(np.rint(numerics.reaches * travel / travel.sum()).astype(int), 1)
    pieces = zip(pairwise(edges), counts, strict=True)
    even = [np.linspace(start, end, count, endpoint=False) for (start, end), count in pieces]
    return np.concatenate([*even, [length]]), edges[1:-1]


def _share(lumps: list[Lump], positions: Array) -> list[list[Lump]]:
    shared: list[list[Lump]] = [[] for _ in positions]
    for lump in lumps:
        k, beyond = divmod(np.interp(lump.position, positions, np.arange(positions.size)), 1)
        for node, share in ((int(k), 1 - beyond), (int(k) + 1, beyond)):
            if share > _SAME:
                shared[node].append(lump._replace(size=lump.size * share))
    return shared


def _creep(layout: Layout, x: Array) -> Array:
    """Each node's share of each element, by how much of the pipe next to it has that wall."""
    middles = (x[1:] + x[:-1]) / 2
    full = np.zeros((len(layout.creep), x.size))
    for row, element in zip(full, layout.creep, strict=True):
        for nodes, halves in ((row[:-1], (x[:-1], middles)), (row[1:], (middles, x[1:]))):
            covered = np.diff(np.clip(halves, element.start, element.end), axis=0)[0]
            for cell in np.flatnonzero(covered):
                nodes[cell] += covered[cell] * distensibility(layout, element, middles[cell])
    return np.asarray(full / np.maximum(spans(x), 1e-300))
