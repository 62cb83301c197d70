"""Trapped air, or an air vessel."""

import math
from dataclasses import dataclass

from fbcore.arrays import Array
from fbcore.errors import SolverError
from fbcore.jit import subroutine
from onedim.pipeline.components.base import POCKET, SIZE, Component, Layout, Lump

_EXPONENT, _GIVEN_AT, _FLOOR, _WEIGHT, _CUSHION = range(SIZE + 1, SIZE + 6)
_CONTENT, _VOLUME, _TREND, _RESISTANCE = range(SIZE + 6, SIZE + 10)


@dataclass(frozen=True)
class AirPocket(Component):
    """pVⁿ is constant. `volume` is that at `pressure`, or else in the initial steady flow."""

    name = "air_pocket"
    liquids_only = True

    position: float
    volume: float
    exponent: float = 1.2
    pressure: float | None = None

    def add_to(self, layout: Layout) -> None:
        given_at = self.pressure or math.nan
        layout.lumps.append(pocket(self.position, self.volume, self.exponent, given_at))


def pocket(
    position: float,
    volume: float,
    exponent: float,
    given_at: float,
    floor: float = 0.0,
    weight: float = math.nan,
    cushion: float = 0.0,
) -> Lump:
    """Gas whose partial pressure is p − `floor`. Without a time `weight` it takes the scheme's.

    While an isothermal one shrinks, the inflow q meets the further pressure `cushion`·q·|dV/dt|/V.
    """
    return Lump(POCKET, position, volume, (exponent, given_at, floor, weight, cushion))


def fill(lump: Array, pressure: float, weight: float) -> None:
    """Bring the gas to the steady `pressure`, isothermally. Until then the pocket is inert."""
    partial = pressure - lump[_FLOOR]
    if partial <= 0:
        raise SolverError("no steady state: the flow at t = 0 cavitates. Raise the pressure.")
    lump[_VOLUME] = lump[SIZE] * (1 if math.isnan(lump[_GIVEN_AT]) else lump[_GIVEN_AT] / partial)
    lump[_CONTENT] = partial * lump[_VOLUME] ** lump[_EXPONENT]
    if math.isnan(lump[_WEIGHT]):
        lump[_WEIGHT] = weight


@subroutine
def intake(
    lump: Array, incoming: float, impedance: float, step: float, density: float
) -> tuple[float, float]:
    """The mass flow q into the pocket at the pressure incoming − impedance·q, and dq/d incoming."""
    content, n = lump[_CONTENT], lump[_EXPONENT]
    if content == 0.0:
        return 0.0, 0.0
    unfed, squeeze = lump[_VOLUME] + lump[_TREND], lump[_WEIGHT] * step / density
    if lump[_RESISTANCE] > 0 and (incoming - lump[_FLOOR]) * unfed > content:
        impedance += lump[_RESISTANCE]
    # The liquid's side of the balance is a partial pressure of b + z·V.
    z = impedance / squeeze
    b = incoming - lump[_FLOOR] - z * unfed
    if n == 1.0:
        volume = _isothermal(b, z, content)
    else:
        volume = _isothermal(b, z, content * math.pow(lump[_VOLUME], 1 - n))
        for _ in range(60):
            partial = content * math.pow(volume, -n)
            change = (partial - b - z * volume) / (z * volume + n * partial)
            volume *= max(1 + change, 0.2)
            if abs(change) < 1e-9:
                break
    partial = content / volume if n == 1.0 else content * math.pow(volume, -n)
    return (unfed - volume) / squeeze, 1 / (impedance + squeeze * n * partial / volume)


@subroutine
def _isothermal(b: float, z: float, content: float) -> float:
    """The positive root of (b + z·V)·V = content, without cancellation."""
    root = math.sqrt(b * b + 4 * z * content)
    return 2 * content / (b + root) if b > 0 else (root - b) / (2 * z)


@subroutine
def commit_pocket(lump: Array, flow: float, step: float, density: float) -> None:
    if lump[_CONTENT] > 0:
        swept = step * flow / density
        lump[_VOLUME] += lump[_TREND] - lump[_WEIGHT] * swept
        lump[_TREND] = -(1 - lump[_WEIGHT]) * swept
        lump[_RESISTANCE] = lump[_CUSHION] * max(flow, 0.0) / (density * lump[_VOLUME])


@subroutine
def displaced(lump: Array, flow: float, step: float, weight: float, density: float) -> float:
    """The mass that the gas keeps out, as a scheme of this time `weight` has counted it."""
    return float(density * (lump[_VOLUME] + lump[_TREND]) + (1 - weight) * step * flow)
