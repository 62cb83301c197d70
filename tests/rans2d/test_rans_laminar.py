"""Both engines against the exact laminar solutions."""

import numpy as np
import pytest

from fbcore.flow import Drive
from fbcore.signal import sine
from rans2d import exact
from rans2d.fipy2d import transient as fipy2d
from rans2d.radial import transient as radial
from tests.rans2d.problems import WATER, flow_ramp, gradient, pressure_step, problem


def test_the_start_up_series_obeys_the_momentum_balance():
    time = np.linspace(1e3, 6e4, 2001)
    velocity, shear = exact.start_up(WATER, 1.0, time)
    inertia = WATER.density * np.gradient(velocity, time, edge_order=2)
    assert inertia + 4 * shear / WATER.diameter == pytest.approx(1.0, rel=1e-4)


@pytest.mark.parametrize(
    ("engine", "numerics"), [(radial, {}), (fipy2d, {"times": np.geomspace(0.1, 65000, 100)})]
)
def test_start_up(engine, numerics):
    solution = engine.solve(pressure_step(0, 1500, 65000, "laminar", **numerics))
    later = solution.time > 10
    velocity, shear = exact.start_up(WATER, gradient(WATER, 1500), solution.time[later])
    assert solution.bulk_velocity[later] == pytest.approx(velocity, rel=0.005)
    assert solution.wall_shear[later] == pytest.approx(shear, rel=0.005)
    assert solution.warnings == ()


def test_an_imposed_flow_settles_to_poiseuille():
    profiles = radial.solve(flow_ramp(1000, -500, 100, 2e5, "laminar")).profiles
    for row, reynolds in ((0, 1000), (-1, -500)):
        expected = exact.poiseuille(WATER, gradient(WATER, reynolds), profiles.wall_distance)
        assert profiles.velocity[row] == pytest.approx(expected, rel=0.002, abs=1e-7)


@pytest.mark.parametrize("womersley", [1, 5, 20, 50])
@pytest.mark.parametrize("quantity", ["gradient", "velocity"])
def test_womersley_flow(womersley, quantity):
    frequency = womersley**2 * WATER.nu / WATER.radius**2
    period = 2 * np.pi / frequency
    solution = radial.solve(
        problem(Drive(quantity, 0.0, sine(0, 1e-6, period)), 8 * period, "laminar")
    )
    time = np.linspace(6 * period, 8 * period, 400)
    # What is left of the start decays slowly, and the polynomial takes it up.
    basis = np.c_[np.sin(frequency * time), np.cos(frequency * time), np.vander(time / period, 3)]
    expected = np.array(exact.womersley(WATER, frequency))
    expected *= 1e-6 / (expected[0] if quantity == "velocity" else 1)
    for series, amplitude in zip(
        (solution.bulk_velocity, solution.wall_shear), expected, strict=True
    ):
        fit = np.linalg.lstsq(basis, np.interp(time, solution.time, series))[0]
        ratio = complex(*fit[:2]) / amplitude
        assert abs(ratio) == pytest.approx(1, abs=0.005)
        assert abs(np.angle(ratio, deg=True)) < 0.5
