"""What a pipeline solver is asked."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from fbcore.arrays import Array
from fbcore.errors import InputError
from onedim.friction.steady import Correlation, SteadyLaw
from onedim.heat.model import ADIABATIC, Heat
from onedim.pipeline.boundaries import Boundary, Pressure, Tank, Valve
from onedim.pipeline.components.base import Component
from onedim.pipeline.components.cavities import Cavities
from onedim.pipeline.fluids import Fluid, Liquid, Medium, medium
from onedim.pipeline.pipe import Pipe


@dataclass(frozen=True)
class Initial:
    """A start from the steady flow with these values at the inlet, whatever the ends say."""

    pressure: float
    temperature: float | None = None
    velocity: float = 0.0


@dataclass(frozen=True)
class Numerics:
    """`nodes` gives uneven reaches. Without a `time_step`, the step follows from `courant`."""

    scheme: str = "conservative"
    reaches: int = 100
    nodes: tuple[float, ...] | None = None
    time_step: float | None = None
    courant: float = 1.0
    time_weight: float | None = None
    linearised: bool = False  # one linearised solve in place of Newton's iteration
    energy: Literal["coupled", "upwind"] = "coupled"  # upwind is also decoupled
    order: int = 2  # of the characteristics for a gas
    refinement: float | None = None  # their longest reach over the one at a rupture


@dataclass(frozen=True)
class Output:
    """The positions at which to record, and the most rows and profiles to keep."""

    probes: tuple[float, ...] = ()
    rows: int = 50_000
    profiles: int = 300


@dataclass(frozen=True)
class Problem:
    """`heat` is for gases with an energy equation; None holds a gas isothermal."""

    fluid: Fluid
    pipe: Pipe
    inlet: Boundary
    outlet: Boundary
    duration: float
    law: SteadyLaw = field(default_factory=Correlation)
    numerics: Numerics = field(default_factory=Numerics)
    output: Output = field(default_factory=Output)
    initial: Initial | None = None
    heat: Heat | None = ADIABATIC
    dissipation_factor: float = 1.0
    components: tuple[Component, ...] = ()
    cavities: Cavities | None = None

    @property
    def ends(self) -> tuple[Boundary, Boundary]:
        return self.inlet, self.outlet

    @property
    def least_pressure(self) -> float:
        """Below it, a liquid would cavitate without the run's knowing."""
        if isinstance(self.fluid, Liquid) and not self.cavities:
            return self.fluid.vapour_pressure
        return -math.inf

    @cached_property
    def pressures(self) -> Array:
        """Every pressure that is named, beginning with the one that the run starts from."""
        named = [self.initial.pressure] if self.initial else []
        for end in self.ends:
            if isinstance(end, Pressure):
                named += [np.interp(0.0, end.signal.times, end.signal.values), *end.signal.values]
            elif isinstance(end, Tank):
                named.append(end.pressure)
        named += [end.outside for end in self.ends if isinstance(end, Valve)]
        if not named:
            raise InputError(
                "neither end sets the pressure, so the state at t = 0 is open. "
                "Give a pressure at one end, or initial.pressure."
            )
        return np.array(named, dtype=float)

    @cached_property
    def temperatures(self) -> Array:
        """Likewise the temperatures. A liquid has none."""
        if isinstance(self.fluid, Liquid):
            return np.array([math.nan])
        named = [self.initial.temperature] if self.initial and self.initial.temperature else []
        for signal in (end.temperature for end in self.ends if end.temperature):
            named += [np.interp(0.0, signal.times, signal.values), *signal.values]
        if not named:
            raise InputError("a gas needs inlet.temperature or initial.temperature, in K.")
        if self.heat and self.heat != ADIABATIC:
            named += [section.ambient_temperature for section in self.heat.sections]
        return np.array(named, dtype=float)

    def medium(self) -> Medium:
        return medium(self.fluid, self.pressures, self.temperatures)
