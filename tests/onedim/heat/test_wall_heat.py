import math

import numpy as np
import pytest
from scipy.special import ive, kve

from fbcore.errors import InputError
from onedim.heat.kernel import commit, prepare
from onedim.heat.model import ADIABATIC, Buried, CrossFlow, Heat, Layer, Overall, Section

STEEL, CONCRETE = Layer(0.024, 50.0, 3.9e6), Layer(0.08, 2.9, 1.625e6)
SOIL = Buried(1.6, 2.0, 2.84e6)
MASS_FLUX, VISCOSITY, CP = 700.0, 1.5e-5, 3000.0


def film(exponent):
    return 0.023 * (MASS_FLUX / VISCOSITY) ** 0.8 * 0.8**exponent * VISCOSITY * CP / 0.8


def loss(wall, dt, temperature):
    """The heat flux out of gas at `temperature`, over one step."""
    flux, mu, cp, t = (
        np.full(wall.coefficient.size, value) for value in (MASS_FLUX, VISCOSITY, CP, temperature)
    )
    prepare(wall, dt, flux, mu, cp, t)
    commit(wall, t)
    return wall.coefficient * (t - wall.surroundings)


def wall_in(outside, layers=(STEEL, CONCRETE), unsteady=False):
    return Heat((Section(0.0, 280.0, outside),), layers, unsteady).at(np.zeros(1), 1.0)


@pytest.mark.parametrize(("temperature", "exponent"), [(300.0, 0.3), (260.0, 0.4)])
@pytest.mark.parametrize(
    ("outside", "resistance"),
    [
        (SOIL, 0.5 * math.acosh(1.6 / 0.604) / 2.0),
        (CrossFlow("water", 0.1), 1 / (0.26 * (0.1208 / 1.56e-6) ** 0.6 * 11.2**0.3 * 0.57)),
    ],
)
def test_steady_resistances_add_up(outside, resistance, temperature, exponent):
    layers = 0.5 * (math.log(0.524 / 0.5) / 50 + math.log(0.604 / 0.524) / 2.9)
    expected = (temperature - 280) / (1 / film(exponent) + layers + resistance)
    assert loss(wall_in(outside), math.inf, temperature) == pytest.approx(expected, rel=1e-12)


def test_unsteady_wall_tends_to_the_steady_value():
    wall, steady = wall_in(SOIL, unsteady=True), loss(wall_in(SOIL), math.inf, 300.0)
    history = np.array([loss(wall, 86400.0, 300.0)[0] for _ in range(400)])
    assert history[0] > 3 * steady
    assert np.all(np.diff(history) <= 1e-9)
    assert history[-1] == pytest.approx(steady[0], rel=1e-6)


def exact_loss(time):
    """A ring of soil after a step of 20 K behind the film, by Talbot's Laplace inversion."""
    inner, outer, terms = 0.5, 1.6 + math.sqrt(1.6**2 - 0.5**2), 20

    def transform(s):
        q = np.sqrt(s * 2.84e6 / 2.0)
        a, b = q * inner, q * outer
        mirror = kve(0, b) / ive(0, b) * np.exp(a - b + (a - b).real)
        soil = 2.0 * q * (kve(1, a) + mirror * ive(1, a)) / (kve(0, a) - mirror * ive(0, a))
        return 20 / s / (1 / film(0.3) + 1 / soil)

    r, angle = 0.4 * terms / time, np.arange(1, terms) * np.pi / terms
    cot = 1 / np.tan(angle)
    s = r * angle * (cot + 1j)
    path = np.exp(time * s) * transform(s) * (1 + 1j * (angle + (angle * cot - 1) * cot))
    return r / terms * (0.5 * np.exp(r * time) * transform(r + 0j) + path.sum()).real


@pytest.mark.parametrize("time", [60.0, 3600.0, 86400.0, 30 * 86400.0])
def test_unsteady_wall_matches_exact_conduction(time):
    wall = wall_in(SOIL, layers=(), unsteady=True)
    history = [loss(wall, time / 500, 300.0)[0] for _ in range(500)]
    assert history[-1] == pytest.approx(exact_loss(time), rel=0.005)


def test_a_section_that_ends_between_points_counts_by_its_length():
    points = np.linspace(0.0, 100.0, 11)
    heat = Heat((Section(0.0, 270.0, Overall(2.0)), Section(23.0, 280.0, Overall(30.0))))
    total = np.trapezoid(loss(heat.at(points, 1.0), 60.0, 300.0), points)
    assert total == pytest.approx(23 * 2 * 30 + 77 * 30 * 20)


def test_adiabatic_wall_passes_nothing():
    assert not loss(ADIABATIC.at(np.arange(3.0), 1.0), 1.0, 400.0).any()


def test_pipe_must_be_covered():
    with pytest.raises(InputError, match="outer radius"):
        wall_in(Buried(0.55, 2.0))
