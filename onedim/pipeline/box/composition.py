"""Carrying a changing composition along the line, without numerical diffusion.

Gas keeps its place in the queue, so the mass that had entered before it labels it for good. The
inlet's composition is kept against that label, in a ring of equal parcels, and each node takes the
mean over the gas that it stands for. Gas that flows back in is the gas that left.
"""

import math
from typing import NamedTuple

import numpy as np

from fbcore.arrays import Array
from fbcore.jit import inline, subroutine
from fbcore.signal import Signal, value_at
from onedim.pipeline.box.line import LENGTH, MASS, Line
from onedim.pipeline.grid import spans
from onedim.pipeline.record import MASS_FLOW, PRESSURE

_PARCELS_PER_NODE = 8


class Queue(NamedTuple):
    parcel: float  # kg
    filled: Array  # one value: the parcels that have entered
    totals: Array  # [parcel in the ring, base gas]: the sum of the shares of those before it
    first: Array  # the shares of the gas that was there at t = 0


def make_queue(line: Line, x: Array, highest_pressure: float) -> Queue:
    """The ring holds the line's content at four times the highest pressure that is named."""
    state, first = line.state, line.shares[0].copy()
    packing = 4 * highest_pressure / state[PRESSURE].min()
    size = math.ceil(packing * _PARCELS_PER_NODE * x.size) if first.size > 1 else 0
    parcel = float(state[MASS] @ spans(x)) / (_PARCELS_PER_NODE * x.size)
    return Queue(parcel, np.zeros(1), np.zeros((size, first.size)), first)


@subroutine
def carry(queue: Queue, line: Line, entered: float, time: float, step: float) -> None:
    """Set the shares for the step that ends at `time`; `entered` is the inflow before it."""
    state, table, ring = line.state, line.medium.table, queue.totals.shape[0]
    inflow = state[MASS_FLOW, 0]
    while inflow > 0 and (queue.filled[0] + 1) * queue.parcel <= entered + inflow * step:
        n = int(queue.filled[0])
        when = time - step + ((n + 0.5) * queue.parcel - entered) / inflow
        for k in range(queue.first.size):
            share = value_at(Signal(table.share_times, table.share_values[:, k], 0.0, 0.0), when)
            queue.totals[(n + 1) % ring, k] = queue.totals[n % ring, k] + share
        queue.filled[0] += 1
    label, last = entered, state.shape[1] - 1
    for i in range(last + 1):
        before = line.shape[LENGTH, i - 1] if i else 0.0
        after = line.shape[LENGTH, i] if i < last else before
        label -= 0.5 * before * (state[MASS, i - 1] + state[MASS, i])
        here = (label + state[MASS_FLOW, i] * step) / queue.parcel
        per_length = 0.5 * state[MASS, i] / queue.parcel
        newest = min(here + before * per_length, queue.filled[0])
        newest = max(newest, queue.filled[0] - ring + 2)
        oldest = max(min(here - after * per_length, newest - 1), queue.filled[0] - ring + 1)
        for k in range(queue.first.size):
            total = _total(queue, newest, k) - _total(queue, oldest, k)
            line.shares[i, k] = total / (newest - oldest)


@inline
def _total(queue: Queue, label: float, k: int) -> float:
    if label <= 0:
        return float(label * queue.first[k])
    n, ring = math.ceil(label), queue.totals.shape[0]
    below, above = queue.totals[(n - 1) % ring, k], queue.totals[n % ring, k]
    return float(above - (n - label) * (above - below))
