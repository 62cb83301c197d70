"""The numbers by which a model of the periodic pipe is judged."""

import math

import numpy as np

from fbcore.arrays import Array

# An extreme of τ_u is a turning point if it stands out by this share of the largest |τ_u|.
PROMINENCE = 0.02


def _ratio(error: float, scale: float) -> float:
    return float(error / scale) if scale > 0 else math.nan


def shear_error(time: Array, shear: Array, reference: Array, steady: Array) -> float:
    """∫|τ − τ_ref| dt / ∫|τ_ref − τ_s| dt: quasi-steady friction scores 1, a perfect model 0."""
    areas = np.asarray(np.trapezoid(np.abs([shear - reference, steady - reference]), time))
    return _ratio(areas[0], areas[1])


def peak_error(error: Array, scale: Array) -> float:
    return _ratio(np.abs(error).max(), np.abs(scale).max())


def percent_error(value: Array, reference: Array) -> Array:
    """100 (1D − 2D)/2D, as Birkeland plots it. NaN where the reference is next to nothing."""
    large = np.abs(reference) > 1e-9 * np.abs(reference).max()
    return 100 * (value - reference) / np.where(large, reference, np.nan)


def turning_points(time: Array, unsteady: Array, noise: float = 0.0) -> Array:
    """One row of (time, τ_u) for each main extreme, placed by the parabola through three rows."""
    least, found = max(PROMINENCE * np.abs(unsteady).max(), 3 * noise), []
    for i in _extremes(unsteady.tolist(), least):
        bend, slope, _ = np.polyfit(time[i - 1 : i + 2] - time[i], unsteady[i - 1 : i + 2], 2)
        gaps = np.diff(time[i - 1 : i + 2])
        # Rows crowd on one side of a corner, where a parabola would make up a higher peak.
        shift = -slope / (2 * bend) if gaps.max() < 2.5 * gaps.min() else 0.0
        found.append((time[i] + shift, unsteady[i] + slope * shift / 2))
    return np.array(found).reshape(-1, 2)


def _extremes(values: list[float], least: float) -> list[int]:
    """The places from which `values` turns back by more than `least`."""
    found, best, direction = [], 0, 0.0
    for i, value in enumerate(values):
        change = value - values[best]
        if change * direction > 0:
            best = i
        elif abs(change) > least:
            found.append(best)
            best, direction = i, math.copysign(1.0, change)
    return found[1:]
