from dataclasses import replace

import numpy as np
import pytest

from fbcore.errors import InputError, SolverError
from fbcore.signal import constant, table
from onedim.friction.acceleration import Daily
from onedim.friction.quasi_steady import QuasiSteady
from onedim.friction.steady import ConstantFactor
from onedim.pipeline.boundaries import MassFlow, Pressure
from onedim.pipeline.fluids import PerfectGas
from onedim.pipeline.isothermal.solver import SCHEMES
from onedim.pipeline.pipe import Pipe
from onedim.pipeline.problem import Numerics, Output, Problem
from onedim.pipeline.schemes import solve

TIMES = np.linspace(0.0, 400.0, 4001)
LINE = Problem(
    PerfectGas(380.0**2 / 280, 1.3, 1.2e-5, exponent=1.0),
    Pipe(48e3, 1.016),
    Pressure(constant(6e6), temperature=constant(280.0)),
    MassFlow(table(TIMES, 200 + 60 * np.sin(np.pi * TIMES / 800) ** 4)),
    duration=400.0,
    law=ConstantFactor(0.0075),
    output=Output((0.0, 48e3)),
)


def final(scheme, reaches, step, model=None, **changes):
    problem = replace(LINE, numerics=Numerics(scheme, reaches, time_step=step), **changes)
    return solve(problem, model or QuasiSteady()).profiles["pressure"][-1, :: reaches // 12]


def order(coarse, medium, fine):
    return np.log2(np.abs(coarse - medium).mean() / np.abs(medium - fine).mean())


@pytest.mark.parametrize(
    ("scheme", "expected"),
    [("mesh_moc", 1), ("lax_wendroff", 2), ("runge_kutta", 2), ("backward_euler", 1)],
)
def test_order_at_a_fixed_courant_number(scheme, expected):
    runs = [final(scheme, n, 120 / n) for n in (24, 48, 96)]
    assert order(*runs) == pytest.approx(expected, abs=0.2)


def test_backward_euler_is_second_order_in_space():
    assert order(*(final("backward_euler", n, 10.0) for n in (24, 48, 96))) == pytest.approx(
        2, abs=0.2
    )


def test_runge_kutta_is_third_order_in_time():
    runs = [final("runge_kutta", 12, step) for step in (8.0, 4.0, 2.0)]
    assert order(*runs) == pytest.approx(3, abs=0.2)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_agrees_with_the_box_scheme(scheme):
    """Also in what unsteady friction changes. Only convection of momentum is left out."""
    box, box_daily, ours, ours_daily = (
        final(name, 48, 2.0, model)
        for name in ("conservative", scheme)
        for model in (None, Daily(k=0.2))
    )
    assert ours == pytest.approx(box, abs=5e3)
    assert ours_daily - ours == pytest.approx(box_daily - box, abs=0.1 * np.ptp(box_daily - box))


def test_refusals():
    with pytest.raises(InputError, match="unstable at a Courant"):
        final("lax_wendroff", 12, 20.0)
    with pytest.raises(InputError, match="isothermal perfect gas"):
        final("mesh_moc", 12, 5.0, fluid=replace(LINE.fluid, exponent=1.3))
    with pytest.raises(SolverError, match="no steady flow"):
        final("mesh_moc", 12, 5.0, outlet=MassFlow(constant(2000.0)))
