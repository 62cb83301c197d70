"""Rough estimates of a flow before it is solved, for choosing meshes and first guesses."""

import math

import numpy as np

from fbcore.flow import Drive, PipeFlow
from fbcore.signal import rate


def _plus_velocity(flow: PipeFlow, friction_velocity: float, laminar: bool) -> float:
    """U/u_τ by Poiseuille's law or by the integrated law of the wall, whichever is lower."""
    poiseuille = friction_velocity * flow.radius / (4 * flow.nu)
    if laminar:
        return poiseuille
    origin = 0.11 * flow.nu / friction_velocity + 0.033 * flow.roughness
    return min(poiseuille, max(2.44 * (math.log(flow.radius / origin) - 1.5), 5.0))


def friction_velocity_for(flow: PipeFlow, drive: tuple[bool, float], laminar: bool) -> float:
    """In steady flow at (True, bulk velocity) or (False, kinematic gradient)."""
    flow_imposed, value = drive
    if not flow_imposed or value == 0.0:
        return math.sqrt(abs(value) * flow.diameter / 4)
    estimate = abs(value) / 20
    for _ in range(12):
        estimate = math.sqrt(estimate * abs(value) / _plus_velocity(flow, estimate, laminar))
    return estimate


def peaks(flow: PipeFlow, drive: Drive, duration: float, laminar: bool) -> tuple[float, float]:
    """Upper estimates of the bulk velocity and the friction velocity during the run."""
    signal = drive.signal
    inside = signal.values[: np.searchsorted(signal.times, duration) + 1]
    largest = max(abs(drive.initial), float(np.abs(inside).max()) + abs(signal.amplitude))
    if largest == 0.0:
        return flow.unit_velocity, flow.unit_velocity
    if drive.quantity == "velocity":
        velocity, steady = largest, friction_velocity_for(flow, (True, largest), laminar)
        acceleration = float(np.abs(rate(signal, np.r_[0.0, signal.times])).max())
    else:
        acceleration = largest / flow.density
        steady = friction_velocity_for(flow, (False, acceleration), laminar)
        velocity = steady * _plus_velocity(flow, steady, laminar)
    # A change of U at this rate shears the wall through a Stokes layer.
    stokes = (flow.nu * acceleration * min(velocity, acceleration * duration)) ** 0.25
    return velocity, max(steady, stokes)
