from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from fbcore.errors import InputError, SolverError
from fbcore.signal import constant, table
from onedim.friction.catalogue import MODELS
from onedim.friction.quasi_steady import Frictionless, QuasiSteady
from onedim.gas.components import MOLAR_MASS, mole_fractions
from onedim.gas.eos import EQUATIONS
from onedim.gas.fluid import RealGas
from onedim.heat.model import CrossFlow, Heat, Layer, Section, overall
from onedim.pipeline.boundaries import MassFlow, Pressure, Velocity
from onedim.pipeline.fluids import PerfectGas
from onedim.pipeline.gas_moc.rupture import MidlineRupture, Rupture
from onedim.pipeline.pipe import Pipe
from onedim.pipeline.problem import Initial, Numerics, Output, Problem
from onedim.pipeline.schemes import solve

GAMMA, R, P0, T0, LENGTH = 1.4, 287.0, 8e6, 293.15, 121.5
A0 = (GAMMA * R * T0) ** 0.5
CLOSED = Velocity(constant(0.0))
METHANE = RealGas("gerg2008", mole_fractions({"methane": 1}))
BURST = Problem(
    PerfectGas(R, GAMMA, 1.8e-5),
    Pipe(LENGTH, 1.2, 1e-5),
    CLOSED,
    Rupture(),
    duration=0.2,
    output=Output((0.0, LENGTH)),
    initial=Initial(P0, T0),
)


def run(model=None, *, reaches=50, order=2, **changes):
    problem = replace(BURST, numerics=Numerics("moc", reaches, order=order), **changes)
    return solve(problem, model or QuasiSteady())


def at_break(result):
    return [result.probes[name][-1, 1] for name in ("pressure", "temperature", "velocity")]


@pytest.mark.parametrize("order", [1, 2])
def test_perfect_gas_expands_as_the_centred_fan(order):
    result = run(Frictionless(), reaches=400, order=order)
    sonic = 2 / (GAMMA + 1)
    assert at_break(result) == pytest.approx([P0 * sonic**7, T0 * sonic**2, A0 * sonic], rel=1e-3)
    sound = np.minimum(sonic * (A0 + (GAMMA - 1) / 2 * (LENGTH - result.x) / 0.2), A0)
    error = result.profiles["pressure"][-1] / (P0 * (sound / A0) ** 7) - 1
    assert np.sqrt(np.mean(error**2)) < (0.01 if order == 2 else 0.02)
    wave = result.tables["decompression"]
    exact = A0 * (6 * (wave["pressure_pa"] / P0) ** (1 / 7) - 5)
    assert wave["wave_speed_m_s"] == pytest.approx(exact, abs=0.003 * A0)
    assert np.median(np.abs(wave["mean_wave_speed_m_s"] - exact)) < 0.02 * A0


def sonic_point(gas, pressure, temperature):
    """The isentrope of the untabulated equation, followed until U = ∫dp/(ρa) meets a."""
    states, mass = EQUATIONS[gas.eos].mixture(gas.composition), gas.composition @ MOLAR_MASS

    def at(rho, t):
        p, p_rho, p_t, _, cv = (value[0] for value in states(np.array([rho]), np.array([t])))
        return p, np.sqrt((p_rho + t * p_t**2 / (rho**2 * cv)) / mass), t * p_t / (rho**2 * cv)

    def slopes(rho, y):
        return at(rho, y[0])[2], -at(rho, y[0])[1] / rho

    def choked(rho, y):
        return y[1] - at(rho, y[0])[1]

    choked.terminal = True
    start = brentq(lambda rho: at(rho, temperature)[0] - pressure, 1.0, 15e3)
    path = solve_ivp(slopes, (start, 1.0), [temperature, 0.0], events=choked, rtol=1e-8)
    return [at(path.t[-1], path.y[0, -1])[0], *path.y[:, -1]]


@pytest.mark.parametrize(
    ("eos", "amounts", "pressure", "temperature", "condenses"),
    [
        ("gerg2008", {"methane": 1}, 8e6, 293.15, False),
        (
            "gerg2008",
            {"methane": 90, "ethane": 7.5, "propane": 0.5, "carbon_dioxide": 2},
            15e6,
            283.0,
            True,
        ),
        ("peng_robinson", {"methane": 70, "hydrogen": 30}, 7e6, 288.0, False),
    ],
)
def test_real_gas_chokes_on_its_isentrope(eos, amounts, pressure, temperature, condenses):
    gas = RealGas(eos, mole_fractions(amounts))
    start = Initial(pressure, temperature)
    result = run(Frictionless(), reaches=100, fluid=gas, initial=start, duration=0.15)
    assert at_break(result) == pytest.approx(sonic_point(gas, pressure, temperature), rel=3e-3)
    assert any("dew line" in warning for warning in result.warnings) == condenses


def test_blowdown_to_ambient_unchokes_and_closes_its_mass_balance():
    result = run(fluid=METHANE, duration=6.0)
    pack, released = result.totals["line_pack_kg"], result.totals["released_mass_kg"]
    assert result.probes["pressure"][-1, 1] == pytest.approx(101325.0, rel=0.02)
    assert pack[-1] < 0.05 * pack[0]
    assert released[-1] == pytest.approx(pack[0] - pack[-1], rel=0.005)


def test_isothermal_gas_chokes_at_its_own_sound_speed():
    exact = [P0 / np.e, T0, (R * T0) ** 0.5]
    assert at_break(run(Frictionless(), heat=None)) == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize(("eos", "pressure"), [("gerg2008", 8e6), ("srk", 15e6)])
def test_rich_gas_blows_down_far_past_its_dew_line(eos, pressure):
    rich = mole_fractions({"methane": 81, "ethane": 11, "propane": 6, "n_butane": 2})
    result = run(fluid=RealGas(eos, rich), initial=Initial(pressure, 283.0), duration=3.0)
    assert any("dew line" in warning for warning in result.warnings)
    assert result.numerics["mass_balance_error"] < 0.01


def test_long_line_needs_its_refined_grid_and_says_so():
    long_line = replace(BURST, pipe=Pipe(1000.0, 0.15, 5e-5), duration=10.0, output=Output())
    refined, even = (
        solve(replace(long_line, numerics=Numerics("moc", 50, refinement=ratio)), QuasiSteady())
        for ratio in (None, 1.0)
    )
    assert refined.numerics["mass_balance_error"] < 0.01
    assert not refined.warnings
    assert "mass balance" in even.warnings[0]


@pytest.mark.parametrize("midline", [False, True])
def test_small_hole_empties_the_pipe_like_a_vessel(midline):
    hole = Rupture(hole_diameter=0.2, discharge_coefficient=0.8)
    place = (
        {"outlet": CLOSED, "components": (MidlineRupture(40.0, hole),)}
        if midline
        else {"outlet": hole}
    )
    result = run(Frictionless(), reaches=30, duration=100.0, **place)
    rate = 0.8 * (0.2 / 1.2) ** 2 / LENGTH * A0 * (2 / (GAMMA + 1)) ** 3
    pack = result.totals["line_pack_kg"] / result.totals["line_pack_kg"][0]
    choked = result.time < 60
    assert pack[choked] == pytest.approx((1 + 0.2 * rate * result.time[choked]) ** -5, rel=0.01)
    assert result.numerics["mass_balance_error"] < 0.005


def test_midline_break_is_two_end_breaks_back_to_back():
    both = run(
        reaches=100,
        pipe=replace(BURST.pipe, length=2 * LENGTH),
        outlet=CLOSED,
        components=(MidlineRupture(LENGTH, Rupture()),),
        duration=0.8,
    )
    velocity, one = both.profiles["velocity"][-1], run(duration=0.8)
    assert velocity == pytest.approx(-velocity[::-1], abs=1e-3)
    assert velocity[:51] == pytest.approx(one.profiles["velocity"][-1], abs=1e-2)
    released = both.totals["released_mass_kg"][-1]
    assert released == pytest.approx(2 * one.totals["released_mass_kg"][-1], rel=1e-4)


def test_flow_reverses_downstream_of_a_break_in_a_flowing_line():
    result = run(
        reaches=200,
        pipe=Pipe(2000.0, 0.5, 1e-5),
        inlet=Pressure(constant(P0), temperature=constant(T0)),
        outlet=MassFlow(constant(100.0)),
        initial=None,
        components=(MidlineRupture(800.0, Rupture()),),
        output=Output((1000.0,)),
        duration=2.0,
    )
    flow = result.probes["mass_flow"][:, 0]
    assert flow[0] == pytest.approx(100.0)
    assert flow[-1] < -500
    assert result.numerics["mass_balance_error"] < 0.01


def test_steel_warms_the_expanding_gas():
    steel = (Layer(0.02, 45.0, 3.9e6),)
    sections = (Section(0.0, T0, CrossFlow("air", 2.0)),)
    cold, insulated, warmed = (
        run(duration=1.5, heat=heat).profiles["temperature"][-1].mean()
        for heat in (overall(0.0, T0), Heat(sections, steel), Heat(sections, steel, unsteady=True))
    )
    assert cold < insulated < cold + 1 < warmed < T0


@pytest.mark.parametrize("order", [1, 2])
def test_order_on_a_smooth_wave_with_friction_heat_and_slope(order):
    times = np.linspace(0.0, 0.2, 2001)
    piston = Velocity(table(times, 60 * np.sin(np.pi * times / 0.4) ** 4))
    pipe = Pipe(LENGTH, 0.3, 1e-4, elevation=((0.0, 0.0), (LENGTH, 50.0)))
    coarse, medium, fine = (
        run(reaches=n, order=order, outlet=piston, pipe=pipe, heat=overall(2e3, 250.0)).profiles[
            "pressure"
        ][-1, :: n // 50]
        for n in (100, 200, 400)
    )
    observed = np.log2(np.abs(coarse - medium).mean() / np.abs(medium - fine).mean())
    assert order - 0.1 < observed < 1.3 * order  # the curved interpolation is third order


@pytest.mark.parametrize("name", ["daily", "brunone", "zielke", "vardy_brown"])
def test_unsteady_friction_slows_the_release_a_little(name):
    steady, unsteady = (
        run(model).totals["released_mass_kg"][-1] for model in (None, MODELS[name]())
    )
    assert 0.95 * steady < unsteady < steady


def test_dense_fluid_that_boils_is_refused():
    dense = RealGas("peng_robinson", mole_fractions({"carbon_dioxide": 1}))
    with pytest.raises(SolverError, match="boils"):
        run(fluid=dense, initial=Initial(12e6, 285.0))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"outlet": Rupture(hole_diameter=2.0)}, "exceeds the bore"),
        ({"outlet": Rupture(ambient_pressure=9e6)}, "not below"),
        ({"components": (MidlineRupture(500.0, Rupture()),)}, "within the pipe"),
    ],
)
def test_impossible_ruptures(changes, message):
    with pytest.raises(InputError, match=message):
        run(**changes)
