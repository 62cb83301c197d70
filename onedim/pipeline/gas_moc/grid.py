"""Nodes that crowd towards a break, where the gas accelerates most."""

from itertools import pairwise

import numpy as np

from fbcore.arrays import Array
from fbcore.errors import InputError
from onedim.pipeline.problem import Problem

# By default the reach at a full-bore break is this many diameters, if the refinement allows.
_FINEST_REACH, _MOST_REFINEMENT = 2.0, 200.0
_FEWEST_REACHES = 4


def node_positions(problem: Problem, breaks: list[float], full_bore: bool) -> Array:
    """A mid-line break has two nodes. Reaches grow evenly with their count from the nearest one."""
    length, numerics = problem.pipe.length, problem.numerics
    edges = np.unique([0.0, *breaks, length])
    if numerics.nodes is not None:
        x = np.array([x for x in numerics.nodes if np.abs(edges - x).min() > 1e-9 * length])
        sides = [np.r_[a, x[(x > a) & (x < b)], b] for a, b in pairwise(edges)]
        if min(side.size for side in sides) <= _FEWEST_REACHES:
            raise InputError(f"solver.nodes: give {_FEWEST_REACHES} or more reaches on each side.")
        return np.concatenate(sides)
    coarseness = length / (numerics.reaches * _FINEST_REACH * problem.pipe.diameter)
    automatic = float(np.clip(2 * coarseness - 1, 1.0, _MOST_REFINEMENT)) if full_bore else 1.0
    refinement = numerics.refinement or automatic
    sides = []
    for start, end in pairwise(edges):
        count = max(round(numerics.reaches * (end - start) / length), _FEWEST_REACHES)
        rising = np.linspace(0.0, 1.0, count)
        away = [ramp for edge, ramp in ((start, rising), (end, 1 - rising)) if edge in breaks]
        widths = 1 + (refinement - 1) * np.min(away, axis=0) if away else np.ones(count)
        sides.append(
            np.r_[start, start + (end - start) * np.cumsum(widths[:-1]) / widths.sum(), end]
        )
    return np.concatenate(sides)
