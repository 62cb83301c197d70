"""Problems for the tests of the reference, posed by Reynolds numbers."""

import numpy as np
from fluids.friction import friction_factor
from scipy.interpolate import CubicSpline

from fbcore.flow import Drive, PipeFlow
from fbcore.signal import constant, table
from rans2d import closures
from rans2d.problem import Numerics, Problem
from rans2d.radial.transient import steady_solver
from rans2d.steady_curve import steady_curve

WATER = PipeFlow(998.2, 1.003e-3, 1.0)
DEFAULT = "k_omega_low_re"
# Birkeland's turbulent cases: Re before and after the step, and the duration.
THESIS = {1: (1e4, 1e6, 700), 2: (2e4, 1e7, 150), 4: (1e6, 1e4, 24000), 5: (1e7, 2e4, 21000)}


def gradient(flow, reynolds):
    """By Colebrook, or by Poiseuille when laminar."""
    if reynolds == 0:
        return 0.0
    factor = friction_factor(abs(reynolds), flow.relative_roughness)
    velocity = reynolds * flow.unit_velocity
    return factor * flow.density * velocity * abs(velocity) / (2 * flow.diameter)


def problem(drive, duration, closure=DEFAULT, flow=WATER, **numerics):
    return Problem(flow, drive, float(duration), closures.load(closure), Numerics(**numerics))


def pressure_step(start, end, duration, closure=DEFAULT, flow=WATER, **numerics):
    drive = Drive("gradient", gradient(flow, start), constant(gradient(flow, end)))
    return problem(drive, duration, closure, flow, **numerics)


def flow_ramp(start, end, ramp_time, duration, closure=DEFAULT, flow=WATER, **numerics):
    velocities = np.array([start, end]) * flow.unit_velocity
    drive = Drive("velocity", velocities[0], table([0, ramp_time], velocities))
    return problem(drive, duration, closure, flow, **numerics)


def steady_friction(reynolds, closure=DEFAULT, flow=WATER, **numerics):
    case = flow_ramp(reynolds, reynolds, 1, 1e9, closure, flow, **numerics)
    state = steady_solver(case).solve(case.initial_drive)
    return 8 * flow.nu * state[0, 0] * case.mesh.inverse_gap[0] / case.drive.initial**2


def unsteady_shear(case, solution):
    """Against the reference's own steady curve."""
    reynolds = solution.bulk_velocity / case.flow.unit_velocity
    curve = steady_curve(case, 0.9 * reynolds.min(), 1.1 * reynolds.max())
    spline = CubicSpline(np.log(curve.reynolds), np.log(curve.friction_factor))
    dynamic = case.flow.density * solution.bulk_velocity**2 / 8
    return solution.wall_shear - np.exp(spline(np.log(reynolds))) * dynamic


def observed_order(coarse, medium, fine):
    return np.log2(np.linalg.norm(coarse - medium) / np.linalg.norm(medium - fine))
