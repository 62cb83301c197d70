import numpy as np
import pytest

from fbcore.flow import PipeFlow
from onedim import rigid_column
from onedim.friction import base
from onedim.friction.kernel import follow
from onedim.friction.lagged_turbulence.model import LaggedTurbulence
from onedim.friction.steady import Correlation, Poiseuille, steady_shear
from onedim.friction.weighting import Zielke

# With R = ν = ρ = 1, U is Re/2, t is ψ, and the viscous time is 1/τ.
UNIT = PipeFlow(1.0, 1.0, 2.0)
LAW = Correlation()


def unsteady_shear(time, velocity, flow=UNIT, model=None, law=LAW):
    acceleration = np.r_[0.0, np.diff(velocity) / np.diff(time)]
    model = model or LaggedTurbulence()
    history = rigid_column.driven(model, flow, law, time, velocity, acceleration)
    return history.wall_shear - steady_shear(law, flow, velocity)


def ramp(re_start, re_end, duration, steps=400):
    """The flow changes during the first half."""
    time = np.linspace(0.0, duration, steps + 1)
    return time, np.interp(time, [0.0, duration / 2], [re_start / 2, re_end / 2])


@pytest.mark.parametrize("reynolds", [0.0, 500.0, 2400.0, 3000.0, 1e4, -1e6, 1e9])
@pytest.mark.parametrize("roughness", [0.0, 0.1])
def test_steady_flow_stays_on_the_steady_law(reynolds, roughness):
    flow = PipeFlow(1.0, 1.0, 2.0, roughness)
    time, velocity = ramp(reynolds, reynolds, 1e3 / (abs(reynolds) + 100))
    steady = abs(steady_shear(LAW, flow, velocity[0]))
    assert np.abs(unsteady_shear(time, velocity, flow)).max() <= 1e-8 * steady


@pytest.mark.parametrize(("re_start", "re_end"), [(0, 1e5), (1e4, 1e6), (1e5, -3e4), (2e4, 1500)])
def test_it_returns_to_the_steady_law(re_start, re_end):
    time = np.r_[0.0, np.geomspace(1e-3, 3e4, 1500) / abs(re_end)]
    velocity = np.interp(time, [0.0, 10 / abs(re_end)], [re_start / 2, re_end / 2])
    share = unsteady_shear(time, velocity) / steady_shear(LAW, UNIT, velocity[-1])
    assert np.abs(share).max() > 0.5
    assert abs(share[-1]) < 1e-4


def test_its_own_profile_gives_zielkes_shear_in_laminar_flow():
    time = np.r_[0.0, np.geomspace(1e-9, 1.0, 600)]
    velocity = 100 + 900 * time
    ours, exact = (unsteady_shear(time, velocity, model=m) for m in (LaggedTurbulence(), Zielke()))
    assert ours[time > 1e-6] == pytest.approx(exact[time > 1e-6], rel=0.03)


def test_a_flow_that_is_declared_laminar_stays_laminar():
    time, velocity = ramp(1e4, 1e5, 0.1)
    ours = unsteady_shear(time, velocity, law=Poiseuille())
    assert ours == pytest.approx(unsteady_shear(time, velocity, model=Zielke(), law=Poiseuille()))


@pytest.mark.parametrize("reynolds", [7e3, 1e5, 3e7])
def test_it_begins_as_a_stokes_layer(reynolds):
    steady = steady_shear(LAW, UNIT, reynolds / 2)
    time = np.linspace(0.0, 0.03, 101) / steady
    acceleration = 0.01 * reynolds / time[-1]
    velocity = reynolds / 2 + acceleration * time
    rise = unsteady_shear(time, velocity) + steady_shear(LAW, UNIT, velocity) - steady
    assert rise[10:] == pytest.approx(2 * acceleration * np.sqrt(time[10:] / np.pi), rel=0.04)


def test_it_is_the_same_in_any_units_and_either_direction():
    time, velocity = ramp(2e4, -1e5, 5e-3)
    air = PipeFlow(1.2, 1.8e-5, 0.3, 3e-4)
    speed = air.nu / air.radius
    scaled = unsteady_shear(time * air.radius / speed, -velocity * speed, air)
    unit = unsteady_shear(time, velocity, PipeFlow(1.0, 1.0, 2.0, 2e-3))
    assert -scaled / (air.density * speed**2) == pytest.approx(unit, abs=1e-6 * np.abs(unit).max())


def test_a_slow_ramp_converges_at_first_order_in_time():
    coarse, middle, fine = (
        unsteady_shear(*ramp(3e5, 1e5, 0.02, 100 * n))[10 * n : 50 * n : n] for n in (1, 4, 16)
    )
    order = np.log(np.abs(coarse - middle).sum() / np.abs(middle - fine).sum()) / np.log(4)
    assert order == pytest.approx(1.0, abs=0.1)
    # The middle run takes steps of 0.08 R/u_τ.
    assert middle == pytest.approx(fine, rel=0.1)


@pytest.mark.parametrize("roughness", [0.0, 0.002, 0.1])
def test_it_is_bounded_at_any_step_and_through_reversal(roughness):
    random, flow = np.random.default_rng(1), PipeFlow(1.0, 1.0, 2.0, roughness)
    for _ in range(5):
        time = np.r_[0.0, np.cumsum(10 ** random.uniform(-11, 1, 100))]
        velocity = random.choice([-1, 0, 1], time.size) * 10 ** random.uniform(0, 7, time.size)
        # Neither turbulence at the top speed nor a Stokes layer of one substep shears more.
        top = np.abs(velocity).max()
        bound = 30 * steady_shear(LAW, flow, top) + 10 * top / np.sqrt(np.diff(time))
        assert (np.abs(unsteady_shear(time, velocity, flow)[1:]) < bound).all()


def pipeline_nodes(velocity, roughness):
    ones = np.ones_like(velocity)
    return base.Nodes(ones, ones, 2 * ones, roughness * ones, velocity, LAW, 1e-7, 1.0)


def test_each_node_of_a_pipeline_follows_a_single_column():
    starts, roughness = np.linspace(1e4, 2e4, 11), np.resize([0.0, 4e-3], 11)
    time, shape = ramp(2.0, 6.0, 2e-3, steps=4000)
    velocities = np.outer(shape, starts)
    wall = LaggedTurbulence().start(pipeline_nodes(starts, roughness)).wall
    shears = np.zeros_like(velocities)
    for velocity, shear in zip(velocities, shears, strict=True):
        wall.rows[base.VELOCITY] = velocity
        follow(wall, time[1])
        shear[:] = wall.rows[base.SHEAR]
    for i in 0, 3, 8, 10:
        flow = PipeFlow(1.0, 1.0, 2.0, roughness[i])
        alone = unsteady_shear(time, velocities[:, i], flow)
        together = shears[:, i] - steady_shear(LAW, flow, velocities[:, i])
        assert np.abs(together - alone).sum() < 0.06 * np.abs(alone).sum()


def test_it_keeps_48_numbers_for_each_node():
    few, many = (
        LaggedTurbulence().start(pipeline_nodes(np.full(count, 1e4), 0.0)).wall.state.size
        for count in (8, 88)
    )
    assert (many - few) / 80 <= 48


@pytest.mark.parametrize("name", LaggedTurbulence.bounds())
def test_each_constant_acts_and_can_be_taken_to_its_bounds(name):
    flow, history = PipeFlow(1.0, 1.0, 2.0, 4e-3), ramp(2e4, 6e4, 5e-3, steps=50)
    low, high = (
        unsteady_shear(*history, flow, LaggedTurbulence(**{name: value}))
        for value in LaggedTurbulence.bounds()[name]
    )
    assert np.abs(low - high).max() > 0.01 * np.abs(low).max()


def test_a_slow_start_from_rest_turns_turbulent():
    time, velocity = ramp(0, 4e4, 4.0, steps=4000)
    fast = velocity > 1e4 / 2
    share = unsteady_shear(time, velocity)[fast] / steady_shear(LAW, UNIT, velocity[fast])
    assert np.abs(share).max() < 0.02
