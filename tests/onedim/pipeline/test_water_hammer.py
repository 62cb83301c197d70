import re
from dataclasses import replace

import numpy as np
import pytest

from fbcore.errors import InputError, SolverError
from fbcore.flow import Drive, PipeFlow
from fbcore.signal import constant, table
from onedim import rigid_column
from onedim.friction.acceleration import daily_k
from onedim.friction.catalogue import MODELS
from onedim.friction.steady import Correlation, steady_shear
from onedim.pipeline.boundaries import MassFlow, Pressure, Valve, Velocity
from onedim.pipeline.fluids import Liquid
from onedim.pipeline.pipe import GRAVITY, ElasticWall, Pipe
from onedim.pipeline.problem import Initial, Numerics, Output
from onedim.pipeline.schemes import solve
from tests.onedim.pipeline.rig import (
    DIAMETER,
    IMPEDANCE,
    LENGTH,
    PERIOD,
    PIPE,
    SCHEMES,
    SPEED,
    WATER,
    exact_rise,
    imbalance,
    rise,
    rms,
    run,
    surge,
)

OIL = Liquid(876.0, 0.0347)
HILL = replace(PIPE, elevation=((0, 0), (15, 9), (40, -4)))
FLOW = PipeFlow(WATER.density, WATER.viscosity, DIAMETER)
PLATEAUS = (np.array([0, 1, 4, 9]) + 0.25) * PERIOD
each_scheme = pytest.mark.parametrize("scheme", SCHEMES)
each_model = pytest.mark.parametrize("model", MODELS)


def test_the_exact_surge_has_its_independently_computed_values():
    assert exact_rise(PLATEAUS, 0.075) / 1e3 == pytest.approx([101.7, 95.8, 80.3, 56.3], abs=0.06)


@each_scheme
@pytest.mark.parametrize("fluid", [WATER, OIL])
def test_zielke_gives_the_exact_laminar_surge(scheme, fluid):
    result = run(surge(0.075, scheme, fluid=fluid), "zielke")
    error = rise(result) - exact_rise(result.time, 0.075, fluid)
    assert rms(error) < 0.005 * fluid.density * SPEED * 0.075


@each_scheme
@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("quasi_steady", [997.9, 972.1, 901.4, 802.0]),
        ("vardy_brown", [1013.7, 934.5, 742.2, 484.5]),
    ],
)
def test_turbulent_plateaus_match_an_independent_solver(scheme, model, expected):
    assert rise(run(surge(0.744, scheme), model), PLATEAUS) / 1e3 == pytest.approx(expected, 2e-3)


@each_scheme
@each_model
@pytest.mark.parametrize(
    "ends",
    [
        {"outlet": Velocity(constant(0.744))},
        {"inlet": MassFlow(constant(-0.3)), "outlet": Pressure(constant(2e6))},
        {"outlet": Valve(constant(0.5), area=2e-5)},
        {"outlet": Valve(constant(0.5), velocity=1.0)},
        {"outlet": Velocity(constant(0.0))},
    ],
)
def test_pressure_holds_without_an_event_on_a_slope(scheme, model, ends):
    result = run(surge(scheme=scheme, reaches=20, pipe=HILL, duration=0.5, **ends), model)
    assert (result.highest / result.lowest - 1).max() < 1e-8


@each_scheme
@pytest.mark.parametrize("velocity", [0.744, -0.05])
def test_two_pressures_drive_the_flow_that_darcy_and_gravity_give(scheme, velocity):
    friction = 4 * LENGTH / DIAMETER * steady_shear(Correlation(), FLOW, velocity)
    outlet = Pressure(constant(2e6 - friction + 4 * WATER.density * GRAVITY))
    result = run(surge(scheme=scheme, pipe=HILL, outlet=outlet, duration=0.1), "quasi_steady")
    # The conservative scheme's water is compressed, and weighs a little more or less.
    assert result.probes["velocity"] == pytest.approx(velocity, abs=1e-3)


@each_model
def test_the_conservative_scheme_closes_its_mass_balance(model):
    uneven = Numerics(nodes=tuple(LENGTH * np.linspace(0, 1, 41) ** 1.3))
    valve = Valve(table([0, 0.01, 0.2, 0.25], [1, 0, 0, 2]), velocity=0.744)
    assert imbalance(run(surge(pipe=HILL, outlet=valve, numerics=uneven), model)) < 1e-10


@each_scheme
@each_model
@pytest.mark.parametrize("reaches", [20, 100, 1000])
def test_no_model_lifts_the_first_plateau_or_diverges(scheme, model, reaches):
    periods = 0.6 if reaches == 1000 else 10
    problem = surge(0.744, scheme, reaches, closure=1e-4, duration=periods * PERIOD)
    result = run(problem, model)
    line_pack = 4 * LENGTH / DIAMETER * steady_shear(Correlation(), FLOW, 0.744)
    # Daily's added inertia raises the impedance itself, by √(1 + k) with k up to its laminar value.
    inertia = np.sqrt(1 + daily_k(0.0)) if model == "daily" else 1.0
    bound = inertia * IMPEDANCE * 0.744 + line_pack
    assert 0.98 * IMPEDANCE * 0.744 < rise(result, PERIOD / 4) < 1.03 * bound
    assert np.abs(rise(result)).max() < 1.04 * bound


@each_scheme
def test_daily_slows_the_wave_and_raises_it_as_theory_says(scheme):
    result = run(surge(0.01, scheme, duration=PERIOD), "daily", k=0.21)
    assert rise(result, PERIOD / 4) == pytest.approx(1.1 * IMPEDANCE * 0.01, rel=0.005)
    returned = result.time[np.argmax(rise(result) < 0)]
    assert returned == pytest.approx(1.1 * PERIOD / 2 + 0.002, rel=0.01)


@each_scheme
@pytest.mark.parametrize("parameters", [{"k": 1.0}, {"k_local": 0.0, "k_convective": 0.5}])
def test_brunone_only_damps_at_extreme_coefficients(scheme, parameters):
    swing = np.abs(rise(run(surge(0.744, scheme, 40), "brunone", **parameters)))
    assert swing[-swing.size // 5 :].max() < 0.2 * swing.max() < 0.22 * IMPEDANCE * 0.744


def test_the_two_schemes_agree_on_brunone():
    moc, box = (rise(run(surge(scheme=each), "brunone"), PLATEAUS) for each in SCHEMES)
    assert box == pytest.approx(moc, rel=0.02)


@each_scheme
@each_model
def test_a_slow_ramp_in_a_short_pipe_is_a_rigid_column(scheme, model):
    gradient = table([0.0, 1.0], [400.0, 1500.0])
    if model == "frictionless":
        gradient = table([0.0, 1.0], [0.0, 500.0])
    ends = {
        "inlet": Pressure(gradient._replace(values=2e5 + gradient.values)),
        "outlet": Pressure(constant(2e5)),
    }
    short = {"pipe": replace(PIPE, length=1.0), "output": Output((0.5,), rows=200), "duration": 2.0}
    result = run(surge(scheme=scheme, reaches=4, **ends, **short), model)
    drive = Drive("gradient", gradient.values[0], gradient)
    law = MODELS[model]().steady_law(Correlation())
    column = rigid_column.free(MODELS[model](), FLOW, law, drive, result.time)
    difference = result.probes["velocity"][:, 0] - column.velocity
    assert np.abs(difference).max() < 0.005 * np.ptp(column.velocity)


@each_scheme
def test_a_closing_valve_follows_allievi(scheme):
    valve = Valve(table([0, 0.05], [1, 0]), outside=1e5, velocity=1.0)
    result = run(surge(scheme=scheme, outlet=valve, duration=0.05))
    velocity, pressure = (result.probes[name][:, 0] for name in ("velocity", "pressure"))
    opening = np.maximum(1 - result.time / 0.05, 0)
    assert velocity == pytest.approx(opening * np.sqrt((pressure - 1e5) / 1.9e6), abs=1e-3)
    assert rise(result) == pytest.approx(IMPEDANCE * (1 - velocity), abs=1e-3 * IMPEDANCE)


@pytest.mark.parametrize(("weight", "order"), [(0.5, 2), (1.0, 1)])
def test_the_box_scheme_has_its_order_on_uneven_reaches(weight, order):
    times = np.linspace(0, 0.1, 2001)
    outlet = Velocity(table(times, 0.3 - 0.3 * np.sin(np.pi * times / 0.2) ** 4))

    def final(reaches):
        nodes = tuple(LENGTH * np.sinh(np.linspace(0, 1, reaches + 1)) / np.sinh(1))
        numerics = Numerics(nodes=nodes, time_step=0.02 / reaches, time_weight=weight)
        return rise(run(surge(outlet=outlet, numerics=numerics, duration=0.1)), times[::100])

    coarse, middle, fine = map(final, (40, 80, 160))
    assert np.log2(rms(coarse - middle) / rms(middle - fine)) == pytest.approx(order, abs=0.35)


@pytest.mark.parametrize(
    ("restraint", "psi"), [("upstream", 0.85), ("anchored", 0.91), ("expansion_joints", 1.0)]
)
def test_a_thin_wall_gives_kortewegs_wave_speed(restraint, psi):
    steel = Pipe(100.0, 1.0, wall=ElasticWall(2e11, 0.01, 0.3, restraint))
    expected = np.sqrt(2.19e9 / 998.2 / (1 + 2.19e9 / 2e11 * 100 * psi))
    assert steel.wave_speed(WATER) == pytest.approx(expected)


def test_kims_wave_speed_comes_from_the_material():
    anchored = Pipe(37.53, 0.02214, wall=ElasticWall(124.1e9, 0.00163, 0.37))
    assert anchored.wave_speed(WATER) == pytest.approx(1329, abs=1)
    result = run(surge(0.1, pipe=anchored, duration=0.03, output=Output((37.53,))))
    assert rise(result, 0.03) == pytest.approx(WATER.density * 1329 * 0.1, rel=1e-3)


@each_scheme
def test_an_initial_flow_between_closed_ends_sends_a_wave_from_each(scheme):
    closed = Velocity(constant(0.0))
    start = Initial(2e6, velocity=0.5)
    result = run(surge(scheme=scheme, inlet=closed, outlet=closed, initial=start, duration=0.02))
    waves = [rise(result, 0.01, probe) for probe in range(3)]
    assert waves == pytest.approx(np.array([0.5, 0, -0.5]) * IMPEDANCE, abs=1e-3 * IMPEDANCE)


@each_scheme
def test_a_pressure_below_the_vapour_pressure_is_reported_with_time_and_place(scheme):
    (warning,) = run(surge(scheme=scheme, inlet=Pressure(constant(3e5)), duration=0.2)).warnings
    assert "t = 0.062" in warning
    assert float(re.search(r"x = (\S+) m", warning)[1]) > 38


@each_scheme
@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"outlet": Pressure(constant(1e6))}, SolverError, "cannot balance"),
        ({"pipe": replace(PIPE, elevation=((0, 0), (40, 300)))}, SolverError, "x = 40 m, below"),
        ({"outlet": Valve(constant(1.0), 3e6, velocity=1.0)}, SolverError, "outlet valve"),
        ({"inlet": Velocity(constant(0.744))}, InputError, "initial.pressure"),
    ],
)
def test_an_impossible_start_says_what_to_change(scheme, changes, error, words):
    with pytest.raises(error, match=words):
        run(surge(scheme=scheme, **changes))


@each_scheme
def test_a_long_run_keeps_only_the_rows_asked_for_and_reports_progress(scheme):
    shares, output = [], Output((LENGTH,), rows=50, profiles=7)
    result = solve(surge(scheme=scheme, output=output), MODELS["frictionless"](), shares.append)
    assert (result.time.size, result.profile_time.size) == (51, 8)
    assert (result.time[0], shares[-1]) == (0, 1)
    assert result.time[-1] == pytest.approx(1.3, abs=3e-4)
    assert shares == sorted(shares)
    assert result.highest[-1] == pytest.approx(2e6 + IMPEDANCE * 0.744, rel=1e-3)
