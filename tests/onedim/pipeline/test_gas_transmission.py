from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from fbcore.signal import constant, table
from onedim.friction.quasi_steady import QuasiSteady
from onedim.friction.steady import colebrook
from onedim.gas.components import NAMES, mole_fractions
from onedim.gas.fluid import RealGas
from onedim.gas.lookup import lookup
from onedim.heat.model import ADIABATIC, Buried, Heat, Layer, Section, overall
from onedim.pipeline.boundaries import MassFlow, Pressure
from onedim.pipeline.pipe import GRAVITY, Pipe
from onedim.pipeline.problem import Numerics, Output, Problem
from onedim.pipeline.schemes import solve

DAY, LENGTH = 86400.0, 200e3
LEAN = mole_fractions({"methane": 92, "ethane": 6, "carbon_dioxide": 2})
LINE = Problem(
    RealGas("gerg2008", LEAN),
    Pipe(LENGTH, 1.0, 3e-6),
    Pressure(constant(12e6), temperature=constant(303.15)),
    MassFlow(table([0.0, 3600.0, 7200.0], [500.0, 500.0, 300.0])),
    duration=DAY,
    numerics=Numerics(reaches=40, time_step=300.0),
    output=Output((0.0, LENGTH)),
    heat=overall(4.0, 278.15),
)


def run(numerics=None, **changes):
    problem = replace(LINE, numerics=replace(LINE.numerics, **numerics or {}), **changes)
    return solve(problem, QuasiSteady())


def imbalance(result):
    pack, inflow, outflow = (
        result.totals[f"{name}_kg"] for name in ("line_pack", "inflow", "outflow")
    )
    return np.abs(pack - pack[0] - inflow + outflow).max() / pack[0]


def test_steady_line_on_a_slope_matches_its_differential_equations():
    gas, flux, slope = LINE.fluid.tabulate(12e6, 278.0, 304.0), 500 / (np.pi / 4), 0.002

    def gradients(_, y):
        rho, rho_p, rho_t, _, h_p, cp, mu = lookup(gas, np.ones(1), *y)
        u, f = flux / rho, colebrook(np.array(flux / mu), 3e-6)
        matrix = [
            [1 - u**2 * rho_p, -(u**2) * rho_t],
            [h_p - u**2 * rho_p / rho, cp - u**2 * rho_t / rho],
        ]
        forces = -f * flux * u / 2 - rho * GRAVITY * slope
        return np.linalg.solve(matrix, [forces, 16 * (278.15 - y[1]) / flux - GRAVITY * slope])

    pressure, temperature = solve_ivp(gradients, (0, LENGTH), [12e6, 303.15], rtol=1e-9).y[:, -1]
    hill = replace(LINE.pipe, elevation=((0.0, 0.0), (LENGTH, slope * LENGTH)))
    probes = run(pipe=hill, duration=600.0).probes
    assert probes["pressure"][0, 1] == pytest.approx(pressure, abs=1e3)
    assert probes["temperature"][0, 1] == pytest.approx(temperature, abs=0.02)


def test_line_pack_is_inflow_less_outflow_through_zero_and_reversed_flow():
    times = np.array([0.0, 0.1, 0.3, 0.4, 0.7, 0.8]) * DAY
    outlet = MassFlow(table(times, [300, 0, 0, -300, -300, 0]), temperature=constant(285.0))
    result = run(outlet=outlet)
    assert imbalance(result) < 1e-8
    assert result.probes["mass_flow"][:, 0].min() < -200
    assert np.interp(0.6 * DAY, result.time, result.probes["temperature"][:, 1]) == pytest.approx(
        285.0, abs=0.3
    )


@pytest.mark.parametrize(
    "choice", [{"time_weight": 1.0}, {"linearised": True}, {"energy": "upwind", "linearised": True}]
)
def test_helgakers_choices_stay_near_newton(choice):
    ours, newton = (run(each | {"time_step": 60.0}).probes["pressure"] for each in (choice, {}))
    assert ours == pytest.approx(newton, abs=0.01 * np.ptp(newton[:, 1]))


def test_upwind_carries_a_temperature_step_without_oscillation():
    short = {
        "pipe": Pipe(5e3, 1.0),
        "inlet": Pressure(constant(12e6), temperature=table([0.0, 60.0], [303.15, 283.15])),
        "outlet": MassFlow(constant(50.0)),
        "heat": ADIABATIC,
        "output": Output(),
        "duration": 8000.0,
    }
    upwind = run({"energy": "upwind", "time_step": 60.0}, **short).profiles["temperature"]
    assert 283.14 < upwind.min() <= upwind.max() < 303.16
    assert np.diff(upwind).min() > -0.005
    assert upwind[-1, 20] < 284 < upwind[-1, -1]


def test_soil_stores_heat_and_then_gives_the_steady_line():
    sections, wall = (Section(0.0, 278.15, Buried(1.5, 2.0, 2.8e6)),), (Layer(0.024, 50.0, 3.9e6),)
    steady, unsteady = (
        run(
            {"time_step": DAY / 2, "time_weight": 1.0},
            heat=Heat(sections, wall, stores),
            duration=200 * DAY,
        ).probes["temperature"][:, 1]
        for stores in (False, True)
    )
    assert unsteady[[0, -1]] == pytest.approx(steady[[0, -1]], abs=0.002)
    assert np.abs(unsteady - steady).max() > 0.3


def test_new_gas_arrives_when_the_old_has_left_and_changes_the_line():
    blend = 0.9 * LEAN + 0.1 * mole_fractions({"hydrogen": 1})
    gas = RealGas("gerg2008", np.array([LEAN, blend]), np.array([0.0, 600.0]))
    result = run(fluid=gas, outlet=MassFlow(constant(500.0)), duration=3 * DAY)
    hydrogen = gas.fractions(result.shares[:, 1])[:, NAMES.index("hydrogen")]
    arrival = result.time[np.argmax(hydrogen > 0.05)]
    assert arrival == pytest.approx(result.totals["line_pack_kg"][0] / 500 + 300, abs=600)
    assert hydrogen[-1] == pytest.approx(0.1, abs=1e-4)
    assert imbalance(result) < 1e-8
    settled = run(
        fluid=RealGas("gerg2008", blend), outlet=MassFlow(constant(500.0)), duration=600.0
    )
    assert result.probes["pressure"][-1, 1] == pytest.approx(
        settled.probes["pressure"][0, 1], abs=1e3
    )
