"""Kim's copper pipe, and exact surges to compare it with."""

from dataclasses import replace

import numpy as np
from scipy.special import ive

from fbcore.signal import constant, table
from onedim.friction.catalogue import MODELS
from onedim.pipeline.boundaries import Pressure, Velocity
from onedim.pipeline.fluids import Liquid
from onedim.pipeline.pipe import Pipe
from onedim.pipeline.problem import Numerics, Output, Problem
from onedim.pipeline.schemes import solve

WATER = Liquid(998.2, 1.003e-3)
LENGTH, DIAMETER, SPEED, CLOSURE = 40.0, 0.0221, 1335.0, 0.004
PIPE = Pipe(LENGTH, DIAMETER, 0.0, SPEED)
PERIOD = 4 * LENGTH / SPEED
IMPEDANCE = WATER.density * SPEED
SCHEMES = ["moc", "conservative"]


def surge(velocity=0.744, scheme="conservative", reaches=100, closure=CLOSURE, **changes):
    problem = Problem(
        WATER,
        PIPE,
        Pressure(constant(2e6)),
        Velocity(table([0, closure], [velocity, 0])),
        duration=1.3,
        numerics=Numerics(scheme, reaches),
        output=Output((LENGTH, LENGTH / 2, 0.0)),
    )
    return replace(problem, **changes)


def run(problem, model="frictionless", **parameters):
    return solve(problem, MODELS[model](**parameters))


def rise(result, time=None, probe=0):
    pressure = result.probes["pressure"][:, probe]
    return np.interp(result.time if time is None else time, result.time, pressure - pressure[0])


def imbalance(result):
    """The largest share of the line pack that the flows in and out do not account for."""
    totals = result.totals
    gained = totals["inflow_kg"] - totals["outflow_kg"] - totals["leaked_kg"]
    return (
        np.abs(totals["line_pack_kg"] - totals["line_pack_kg"][0] - gained).max()
        / (totals["line_pack_kg"][0])
    )


def exact_rise(time, velocity, fluid=WATER, speed=SPEED, laminar=True, creep=()):
    """p(s) = ρaF tanh(sFL/a) ΔV(s) at the valve, inverted along a line of constant damping.

    F² = I₀(z)/I₂(z) is laminar friction, and `creep` is pairs of dA/(A dp) and retardation time.
    """
    count, span = 2**16, 4 * time[-1]
    s = 12 / span + 2j * np.pi * np.fft.rfftfreq(count, span / count)
    z = DIAMETER / 2 * np.sqrt(s * fluid.density / fluid.viscosity)
    factor = np.sqrt(ive(0, z) / ive(2, z)) if laminar else 1.0
    a = (speed**-2 + fluid.density * sum(full / (1 + s * lag) for full, lag in creep)) ** -0.5
    stopped = velocity * (1 - np.exp(-s * CLOSURE)) / (CLOSURE * s**2)
    transform = fluid.density * a * factor * np.tanh(s * factor * LENGTH / a) * stopped
    grid = np.arange(count) * span / count
    return np.interp(time, grid, np.fft.irfft(transform) * count / span * np.exp(12 * grid / span))


def rms(values):
    return np.sqrt(np.mean(np.square(values)))
