"""The velocity and acceleration behind a noisy record.

Differences of noisy samples are mostly noise, and a coefficient fitted to them shrinks towards
zero. A filter of fixed width rounds the corners of a ramp instead. So the record is fitted with a
cubic spline that gets a knot only where the data, beyond their noise, ask for one.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import make_lsq_spline

from fbcore.arrays import Array

_ORDER = 4  # of the differences that take the signal out of the noise
_FEWEST_ROWS = 40
# Noise under this share of the change from row to row is the rounding of a clean record.
_CLEAN = 1e-3
# What a knot must take off the sum of squares, in noise variances: 3.5 standard deviations.
_GAIN = 12.0


@dataclass(frozen=True)
class Smoothed:
    values: Array
    noise: float = 0.0  # the standard deviation of what was taken away
    correlated: int = 1  # over how many rows
    knots: Array | None = None  # None where the record is taken as it stands

    def errors(self, time: Array, count: int) -> list[Array]:
        """Seeded samples of the error that the noise has left in `values`."""
        if self.knots is None:
            return []
        normal, size = np.random.default_rng(0).normal, self.noise * np.sqrt(self.correlated)
        return [_project(time, normal(0, size, time.size), self.knots) for _ in range(count)]


def smooth(time: Array, values: Array, width: float | None = None) -> Smoothed:
    """`width` puts the knots evenly that far apart, and zero leaves the record as it is."""
    if width == 0 or time.size < _FEWEST_ROWS:
        return Smoothed(values)
    noise, rows = noise_level(time, values)
    if width is None:
        if noise <= _CLEAN * np.abs(np.diff(values)).mean():
            return Smoothed(values)
        knots = _place_knots(time, values, noise**2, rows)
    else:
        marks = np.unique(np.floor((time - time[0]) / width), return_index=True)[1]
        knots = time[np.unique(np.r_[marks[marks < time.size - 4] // 4 * 4, time.size - 1])]
    fitted = _project(time, values, knots)
    return Smoothed(fitted, float(np.std(values - fitted)), rows, knots)


def _project(time: Array, values: Array, knots: Array) -> Array:
    """The least-squares cubic spline on `knots`, at `time`."""
    padded = np.r_[[knots[0]] * 3, knots, [knots[-1]] * 3]
    return np.asarray(make_lsq_spline(time, values, padded)(time))


def acceleration(time: Array, velocity: Array) -> Array:
    """dU/dt to second order. At a corner it is the slope that led there, and at the start zero."""
    step = np.diff(time)
    chord = np.diff(velocity) / step
    bend = np.diff(chord) / (step[1:] + step[:-1])
    if bend.size < 2:
        return np.append(0.0, chord)
    before, after = np.r_[bend[1], bend], np.r_[bend, bend[-2]]
    gentler = np.where(np.abs(before) < np.abs(after), before, after) * (before * after > 0)
    return np.append(0.0, chord + step * gentler)


def noise_level(time: Array, values: Array) -> tuple[float, int]:
    """The standard deviation of the noise, and over how many rows it is correlated.

    Filtered or quantised noise hides from neighbouring rows, so rows are taken ever further apart.
    The scatter of noise then levels off, while that of a smooth signal goes on growing.
    """
    strides = [2**i for i in range(8) if i < 2 or time.size >= 50 * 2**i]
    levels = np.array([_scatter(time, values, stride) for stride in strides])
    level = (levels[1:] <= 1.5 * levels[:-1]) & (levels[:-1] < 0.2 * values.std())
    level[0] = levels[1] <= 1.5 * levels[0]
    if not level.any():
        return 0.0, 1
    noise = levels[:-1][level].max()
    return float(noise), strides[int(np.argmax(levels >= 0.8 * noise))]


def _scatter(time: Array, values: Array, stride: int) -> float:
    """A robust standard deviation of divided differences, scaled to that of white noise."""
    count = time.size - _ORDER * stride
    rows = np.arange(0, count, count // 20_000 + 1) + stride * np.arange(_ORDER + 1)[:, None]
    gaps = time[rows][:, None] - time[rows][None, :] + np.eye(_ORDER + 1)[..., None]
    weights = 1 / gaps.prod(axis=1)
    differences = (weights * values[rows]).sum(axis=0) / np.linalg.norm(weights, axis=0)
    return float(np.quantile(np.abs(differences), 0.6827))


def _place_knots(time: Array, values: Array, variance: float, correlated: int) -> Array:
    """Halve the intervals in which that explains more than noise would, until none is left."""
    edges = np.array([0, time.size - 1])
    while True:
        sizes, middles = np.diff(edges), (edges[1:] + edges[:-1]) // 2
        wide = sizes >= _ORDER
        fitted = _project(time, values, time[edges])
        finer = _project(time, values, time[np.union1d(edges, middles[wide])])
        gain = np.add.reduceat((finer - fitted) ** 2, edges[:-1])
        # One more knot gains little on a fast oscillation, which shows in what is left instead.
        left = np.add.reduceat((values - finer) ** 2, edges[:-1])
        allowance = _GAIN * correlated * variance
        split = wide & ((gain > allowance) | (left > 2 * sizes * variance + allowance))
        if not split.any():
            return np.asarray(time[edges])
        edges = np.union1d(edges, middles[split])
