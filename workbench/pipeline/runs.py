"""One friction model on one pipeline case, and its result as tables."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from fbcore.arrays import Array
from fbcore.jit import solver_time
from onedim.friction.base import FrictionModel
from onedim.friction.steady import SteadyLaw
from onedim.gas.components import NAMES
from onedim.gas.fluid import RealGas
from onedim.pipeline import record
from onedim.pipeline.schemes import solve
from workbench.pipeline.case import PipelineCase
from workbench.progress import Progress, silent

COLUMNS = {
    "pressure": "pressure_pa",
    "velocity": "velocity_m_s",
    "mass_flow": "mass_flow_kg_s",
    "temperature": "temperature_k",
    "wall_shear": "wall_shear_pa",
}
MAP_NODES = 200


@dataclass(frozen=True)
class Run:
    case: PipelineCase
    solution: record.Result
    cpu_s: float

    def series(self) -> pd.DataFrame:
        """Each quantity at each probe, then the totals of the pipe."""
        found = self.solution
        columns = {
            f"{probe}_{column}": found.probes[quantity][:, k]
            for k, probe in enumerate(self.case.positions)
            for quantity, column in COLUMNS.items()
            if quantity in found.probes
        }
        return pd.DataFrame({"time_s": found.time} | columns | self._fractions() | found.totals)

    def _fractions(self) -> dict[str, Array]:
        """The mole fractions at each probe, if the composition changes."""
        fluid, shares = self.case.built[0].fluid, self.solution.shares
        if not isinstance(fluid, RealGas) or shares.shape[2] < 2:
            return {}
        fractions = fluid.fractions(shares)
        return {
            f"{probe}_{NAMES[component]}_fraction": fractions[:, k, component]
            for k, probe in enumerate(self.case.positions)
            for component in np.flatnonzero(fluid.composition.any(axis=0))
        }

    def envelope(self) -> pd.DataFrame:
        """By node: the extremes of pressure over every step, and the first and last state."""
        found = self.solution
        extremes = {"lowest_pressure_pa": found.lowest, "highest_pressure_pa": found.highest}
        states = {
            f"{moment}_{COLUMNS[quantity]}": values[row]
            for moment, row in (("initial", 0), ("final", -1))
            for quantity, values in found.profiles.items()
        }
        return pd.DataFrame({"x_m": found.x} | extremes | states)

    def map(self) -> pd.DataFrame:
        """Pressure, and the temperature of a gas, by time and position."""
        found = self.solution
        nodes = np.unique(found.x, return_index=True)[1]
        nodes = nodes[np.unique(np.linspace(0, nodes.size - 1, MAP_NODES + 1).round().astype(int))]
        time, x = np.meshgrid(found.profile_time, found.x[nodes], indexing="ij")
        columns = {"time_s": time, "x_m": x} | {
            COLUMNS[quantity]: found.profiles[quantity][:, nodes]
            for quantity in ("pressure", "temperature")
            if quantity in found.profiles
        }
        # Single precision serves a picture, and halves the file.
        return pd.DataFrame(
            {name: values.ravel() for name, values in columns.items()}, dtype="float32"
        )


def run_model(
    case: PipelineCase,
    model: FrictionModel,
    law: SteadyLaw,
    progress: Progress = silent,
    label: str = "",
) -> Run:
    problem = replace(case.built[0], law=law)
    with solver_time() as watch:
        solution = solve(problem, model, None if progress is silent else partial(progress, label))
    return Run(case, solution, watch.seconds)
