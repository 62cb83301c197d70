import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import jn_zeros

from fbcore import signal
from fbcore.errors import InputError
from fbcore.flow import Drive, PipeFlow
from onedim import closed_form, rigid_column
from onedim.friction.acceleration import Daily
from onedim.friction.quasi_steady import QuasiSteady
from onedim.friction.steady import ConstantFactor, Correlation, Poiseuille, steady_shear
from onedim.friction.weighting import Zielke

WATER = PipeFlow(998.2, 1.003e-3, 1.0)


def step(law, start, end):
    before, after = 4 * steady_shear(law, WATER, np.array([start, end]) * WATER.unit_velocity)
    return Drive("gradient", before, signal.constant(after))


def test_zielke_gives_the_exact_start_up():
    time = np.r_[0.0, np.geomspace(1e-2, 2e5, 500)]
    found = rigid_column.free(Zielke(), WATER, Poiseuille(), step(Poiseuille(), 0, 1500), time)
    late, rates = time > 1, jn_zeros(0, 1500) ** 2
    modes = np.exp(-np.outer(time[late], rates) * WATER.nu / WATER.radius**2)
    final = 1500 * WATER.unit_velocity
    shear = 8 * WATER.viscosity * final * (1 - 4 * modes @ (1 / rates))
    assert found.wall_shear[late] == pytest.approx(shear, rel=2e-3)
    assert found.velocity[late] == pytest.approx(final * (1 - 32 * modes @ rates**-2), rel=1e-3)


@pytest.mark.parametrize("solver", [rigid_column, closed_form])
@pytest.mark.parametrize("k", [0.0, 0.3])
def test_a_constant_factor_gives_the_hyperbolic_tangent(solver, k):
    law, time = ConstantFactor(0.02), np.linspace(0, 300, 201)
    found = solver.free(Daily(k=k), WATER, law, step(law, 1e5, 1e6), time)
    final = 1e6 * WATER.unit_velocity
    exact = final * np.tanh(0.01 * final * time / (1 + k) + np.arctanh(0.1))
    assert found.velocity == pytest.approx(exact, rel=1e-5)


def test_time_steps_are_second_order():
    law, errors = Correlation(), []
    drive = Drive("gradient", 1.0, signal.sine(1.0, 20.0, 100.0))
    for rows in (51, 101, 201, 6401):
        found = rigid_column.free(QuasiSteady(), WATER, law, drive, np.linspace(0, 130, rows))
        errors.append(found.velocity[-1])
    errors = np.abs(np.array(errors[:-1]) - errors[-1])
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx(2, abs=0.1)


def test_the_closed_form_misses_a_long_ramp_down_by_a_fifth():
    law, time = Correlation(), np.r_[0.0, np.geomspace(0.1, 24000, 400)]
    drive = step(law, 1e6, 1e4)
    exact = solve_ivp(
        lambda _, u: (drive.signal.values - 4 * steady_shear(law, WATER, u)) / WATER.density,
        (0, time[-1]),
        [1e6 * WATER.unit_velocity],
        t_eval=time,
        rtol=1e-8,
        atol=1e-12,
    ).y[0]
    integrated = rigid_column.free(QuasiSteady(), WATER, law, drive, time)
    assert integrated.velocity == pytest.approx(exact, rel=1e-4)
    closed = closed_form.free(QuasiSteady(), WATER, law, drive, time)
    assert (closed.velocity / exact).min() == pytest.approx(0.80, abs=0.01)


def test_the_closed_form_refuses_other_drives():
    drive = Drive("velocity", 1.0, signal.constant(1.0))
    with pytest.raises(InputError, match="pressure_step"):
        closed_form.free(QuasiSteady(), WATER, Correlation(), drive, np.arange(3.0))
