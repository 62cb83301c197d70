"""Tables of the reference's fields across the pipe."""

import numpy as np
import pandas as pd

from fbcore.arrays import Array
from rans2d.closures import load
from rans2d.closures.base import BETA_STAR, EPSILON
from rans2d.solution import Profiles
from workbench.periodic.case import PeriodicCase


def _default_times(turns: Array, duration: float) -> Array:
    """The start, the first four turning points with a time before each, and the end."""
    marks = np.r_[turns[:4], duration]
    if turns.size < 2:
        return np.unique(np.r_[0.0, marks, duration * np.geomspace(1e-3, 0.3, 5)])
    return np.unique(np.r_[0.0, marks, np.sqrt(marks[1:] * marks[:-1])])


def _at(times: Array, values: Array, time: float) -> Array:
    after = int(np.clip(np.searchsorted(times, time), 1, times.size - 1))
    share = (time - times[after - 1]) / (times[after] - times[after - 1])
    return np.asarray((1 - share) * values[after - 1] + share * values[after])


def profile_table(case: PeriodicCase, profiles: Profiles, turns: Array) -> pd.DataFrame:
    """One row per time and cell. Wall units use the shear of that moment."""
    nu, y, tables = case.flow.nu, profiles.wall_distance, []
    fields = profiles.velocity, profiles.k, profiles.omega, profiles.eddy_viscosity
    for time in case.profile_times or _default_times(turns, case.duration):
        velocity, k, omega, eddy = (_at(profiles.time, values, time) for values in fields)
        if load(case.closure).family == EPSILON:
            omega = omega / (BETA_STAR * k)
        friction_velocity = np.sqrt(nu * abs(velocity[0]) / y[0]) or np.nan
        columns = {
            "time_s": time,
            "wall_distance_m": y,
            "velocity_m_s": velocity,
            "k_m2_s2": k,
            "omega_1_s": omega,
            "eddy_viscosity_m2_s": eddy,
            "y_plus": y * friction_velocity / nu,
            "u_plus": velocity / friction_velocity,
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def axis_table(profiles: Profiles) -> pd.DataFrame:
    """The cell beside the axis, which is the last that new turbulence reaches."""
    return pd.DataFrame(
        {
            "time_s": profiles.time,
            "velocity_m_s": profiles.velocity[:, -1],
            "k_m2_s2": profiles.k[:, -1],
        }
    )
