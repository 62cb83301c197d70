from dataclasses import replace

import numpy as np
import pytest

from fbcore.errors import InputError, SolverError
from fbcore.signal import constant, table
from onedim.friction.catalogue import MODELS
from onedim.friction.steady import ConstantFactor
from onedim.heat.model import overall
from onedim.pipeline.boundaries import MassFlow, Pressure, Tank, Valve, Velocity
from onedim.pipeline.components.air_pocket import AirPocket
from onedim.pipeline.components.leak import Leak
from onedim.pipeline.components.section import Section
from onedim.pipeline.fluids import PerfectGas
from onedim.pipeline.pipe import Pipe
from onedim.pipeline.problem import Initial, Numerics, Output, Problem
from tests.onedim.pipeline.rig import imbalance, rise, run

R, GAMMA, WARM = 286.9, 1.401, 288.15
AIR = PerfectGas(R, GAMMA, 1.8e-5)
PIPE = Pipe(40.0, 0.0221)
HILL = replace(PIPE, elevation=((0, 0), (15, 12), (40, -5)))
CLOSED = Velocity(constant(0.0))
DENSITY = 5e5 / (R * WARM)
CP = GAMMA * R / (GAMMA - 1)
each_energy = pytest.mark.parametrize("energy", ["coupled", "upwind"])


def air(outlet, duration=0.5, **changes):
    inlet = Pressure(constant(5e5), temperature=constant(WARM))
    settings = {"numerics": Numerics(reaches=40), "output": Output((40.0, 20.0, 0.0))}
    return replace(Problem(AIR, PIPE, inlet, outlet, duration, **settings), **changes)


def orifice_flux(pressure, outside, temperature=WARM):
    ratio = max(outside / pressure, (2 / (GAMMA + 1)) ** (GAMMA / (GAMMA - 1)))
    shape = ratio ** (2 / GAMMA) - ratio ** (1 + 1 / GAMMA)
    return pressure * np.sqrt(2 * GAMMA / ((GAMMA - 1) * R * temperature) * shape)


@pytest.mark.parametrize(
    ("changes", "speed"),
    [
        ({}, 340.3),
        ({"numerics": Numerics(energy="upwind")}, 340.3),
        ({"numerics": Numerics(linearised=True)}, 340.3),
        ({"fluid": replace(AIR, exponent=1.2)}, np.sqrt(1.2 * R * WARM)),
        ({"heat": None}, np.sqrt(R * WARM)),
    ],
)
def test_a_wave_has_the_speed_and_height_of_its_process(changes, speed):
    result = run(air(Velocity(table([0, 0.02], [0.2, 0])), 0.2, **changes))
    height = DENSITY * speed * 0.2
    assert rise(result, 0.15) == pytest.approx(height, rel=1e-3)
    middle = rise(result, probe=1)
    early = result.time < 0.12
    arrival = np.interp(height / 2, np.maximum.accumulate(middle[early]), result.time[early])
    assert 20 / (arrival - 0.01) == pytest.approx(speed, rel=5e-3)


def test_a_strong_closure_gives_the_shock_of_rankine_and_hugoniot():
    result = run(air(Velocity(table([0, 0.004], [60, 0])), 0.1, numerics=Numerics(reaches=200)))
    mach = 60 / np.sqrt(GAMMA * R * WARM)
    quarter = (GAMMA + 1) / 4 * mach
    exact = 5e5 * GAMMA * mach * (quarter + np.hypot(1, quarter))
    assert rise(result, 0.1) == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize("model", ["quasi_steady", "brunone", "vardy_brown"])
def test_a_closed_adiabatic_pipe_keeps_its_mass_and_energy(model):
    start, parts = Initial(5e5, WARM, 30.0), (Section(10, 20, 0.03),)
    result = run(air(CLOSED, 2, inlet=CLOSED, initial=start, pipe=HILL, components=parts), model)
    # The ends close within the first step.
    energy, speed = result.totals["energy_j"][1:], np.abs(result.probes["velocity"][:, 1])
    assert np.ptp(energy) < 1e-10 * energy[0]
    assert imbalance(result) < 1e-10
    assert speed[-100:].max() < 0.2 * speed[0]


@each_energy
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("outlet", [MassFlow(constant(0.04)), MassFlow(constant(-0.02)), CLOSED])
def test_a_gas_holds_its_pressure_without_an_event(energy, model, outlet):
    numerics = Numerics(reaches=10, energy=energy)
    result = run(air(outlet, pipe=HILL, heat=overall(20, 275), numerics=numerics), model)
    assert (result.highest / result.lowest - 1).max() < 1e-8


def test_steady_adiabatic_flow_is_fannos():
    result = run(air(MassFlow(constant(0.1)), 0.01, law=ConstantFactor(0.02)), "quasi_steady")
    mach = result.probes["velocity"][0] / np.sqrt(GAMMA * R * result.probes["temperature"][0])
    ratio = (GAMMA + 1) * mach**2 / (2 + (GAMMA - 1) * mach**2)
    to_choke = (1 - mach**2) / (GAMMA * mach**2) + (GAMMA + 1) / (2 * GAMMA) * np.log(ratio)
    assert to_choke[2] - to_choke[0] == pytest.approx(0.02 * 40 / 0.0221, rel=2e-3)


def test_a_warm_gas_cools_exponentially():
    result = run(air(MassFlow(constant(0.002)), 0.01, heat=overall(1.5, 270)))
    decay = np.exp(-1.5 * np.pi * 0.0221 * result.x / (0.002 * CP))
    assert result.profiles["temperature"][0] == pytest.approx(270 + (WARM - 270) * decay, abs=0.02)


def test_the_dissipation_factor_adds_its_share_of_the_friction_work():
    plain = air(MassFlow(constant(0.01)), 0.01)
    usual, more = (run(replace(plain, dissipation_factor=f), "quasi_steady") for f in (1.0, 1.5))
    work = -np.diff(usual.profiles["pressure"][0, [0, -1]])[0] / DENSITY
    warmer = more.probes["temperature"][0, 0] - usual.probes["temperature"][0, 0]
    assert warmer == pytest.approx(0.5 * work / CP, rel=0.01)


@each_energy
@pytest.mark.parametrize("direction", [1, -1])
def test_a_step_in_temperature_travels_with_the_gas_and_hardly_overshoots(energy, direction):
    source = Pressure(constant(5e5), temperature=table([0, 0.01], [WARM, WARM + 20]))
    ends = [source, Velocity(constant(5.0 * direction))][::direction]
    numerics = Numerics(reaches=100, time_step=0.02, energy=energy)
    result = run(air(ends[1], 6, inlet=ends[0], numerics=numerics))
    middle, allowed = result.probes["temperature"][:, 1], 0.05 if energy == "upwind" else 0.5
    assert result.time[np.argmax(middle > WARM + 10)] == pytest.approx(4, rel=0.03)
    assert np.abs(result.profiles["temperature"] - WARM - 10).max() < 10 + allowed
    assert imbalance(result) < 1e-10


def test_two_tanks_level_at_the_pressure_that_keeps_their_mass():
    tanks = {"inlet": Tank(0.0378, 5e5, temperature=constant(WARM)), "heat": None}
    result = run(air(Tank(0.0509, 3e5), 20, initial=Initial(5e5), **tanks), "vardy_brown")
    upstream = 0.0378 + 40 * PIPE.area
    level = (upstream * 5e5 + 0.0509 * 3e5) / (upstream + 0.0509)
    assert result.probes["pressure"][-1] == pytest.approx(level, rel=1e-4)


@pytest.mark.parametrize("outside", [1e5, 4e5])
def test_a_valve_passes_the_isentropic_flow_and_chokes(outside):
    result = run(air(Valve(constant(1.0), outside, area=1e-5), 0.01))
    assert result.probes["mass_flow"] == pytest.approx(1e-5 * orifice_flux(5e5, outside), rel=1e-6)


@pytest.mark.parametrize("outside", [1e5, 4e5])
def test_so_does_a_leak(outside):
    result = run(air(CLOSED, components=(Leak(27.3, 1e-6, 0.6, outside),)), "quasi_steady")
    expected = 0.6e-6 * orifice_flux(5e5, outside)
    assert result.probes["mass_flow"][:, 2] == pytest.approx(expected, rel=1e-3)
    assert imbalance(result) < 1e-10


def test_a_slow_blowdown_through_a_leak_is_that_of_an_adiabatic_vessel():
    parts = {"components": (Leak(20, 1e-6, 1.0),), "numerics": Numerics(reaches=10, time_step=0.1)}
    result = run(air(CLOSED, 30, inlet=CLOSED, initial=Initial(5e5, WARM), **parts))
    rate = 1e-6 * orifice_flux(5e5, 1e5) / (DENSITY * 40 * PIPE.area)
    exact = 5e5 * (1 + (GAMMA - 1) / 2 * rate * 30) ** (-2 * GAMMA / (GAMMA - 1))
    assert result.probes["pressure"][-1] == pytest.approx(exact, rel=2e-3)


def test_a_choked_pipe_says_where():
    with pytest.raises(SolverError, match=r"chokes.* t = 0\.\d+ s.* x = 40 m"):
        run(air(MassFlow(table([0, 1], [0.01, 1]))), "quasi_steady")
    with pytest.raises(SolverError, match=r"no steady state.*chokes.*Lower the flow"):
        run(air(MassFlow(constant(0.5))), "quasi_steady")


def test_a_component_for_liquids_is_refused_by_name():
    with pytest.raises(InputError, match="air_pocket is for liquids"):
        run(air(CLOSED, components=(AirPocket(20, 1e-6),)))
