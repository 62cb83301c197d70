import fluids
import numpy as np
import pytest

from fbcore.flow import PipeFlow
from onedim.friction import steady
from onedim.friction.steady import Correlation, Matched, steady_shear, steady_velocity

REYNOLDS = np.geomspace(5e3, 1e8, 12)
FLOW = PipeFlow(998.2, 1.003e-3, 0.3, 3e-5)


@pytest.mark.parametrize("roughness", [0.0, 1e-5, 0.02])
@pytest.mark.parametrize(
    ("name", "peer"),
    [
        ("colebrook", fluids.friction.Colebrook),
        ("haaland", fluids.friction.Haaland),
        ("swamee_jain", fluids.friction.Swamee_Jain_1976),
        ("chen", fluids.friction.Chen_1979),
    ],
)
def test_laws_agree_with_fluids(name, peer, roughness):
    expected = [peer(reynolds, roughness) for reynolds in REYNOLDS.tolist()]
    assert Correlation(name).friction_factor(REYNOLDS, roughness) == pytest.approx(expected, 1e-4)


def test_gerg_meets_its_smooth_and_rough_limits():
    law = Correlation("gerg", draught=1.0)
    root = np.sqrt(law.friction_factor(REYNOLDS, 0.0))
    # Zagarola and Smits's law, from which its constants come.
    assert 1 / root == pytest.approx(1.884 * np.log10(REYNOLDS * root) - 0.331, rel=1e-4)
    assert law.friction_factor(np.array(1e9), 1e-3) == pytest.approx(fluids.von_Karman(1e-3), 1e-4)


@pytest.mark.parametrize("name", steady.CORRELATIONS)
def test_shear_rises_without_a_jump_through_the_transition(name):
    velocity = np.linspace(500, 6000, 5501) * FLOW.unit_velocity
    shear = steady_shear(Correlation(name), FLOW, velocity)
    assert shear[0] == pytest.approx(8 * FLOW.viscosity * velocity[0] / FLOW.diameter)
    growth = np.diff(np.log(shear))
    assert 0 < growth.min() < growth.max() < 2.1e-3


def test_the_table_follows_the_law_and_can_be_inverted():
    velocity, law = REYNOLDS * FLOW.unit_velocity, Correlation()
    exact = law.friction_factor(REYNOLDS, 1e-4) * FLOW.density * velocity**2 / 8
    assert steady_shear(law, FLOW, -velocity) == pytest.approx(-exact, rel=1e-5)
    found = [steady_velocity(law, FLOW, -4 * shear / FLOW.diameter) for shear in exact]
    assert found == pytest.approx(-velocity, rel=1e-5)


def test_a_matched_curve_goes_on_beside_colebrook():
    known = np.geomspace(1e4, 1e6, 24)
    law = Matched(known, 1.05 * steady.colebrook(known, 0.0))
    expected = 1.05 * steady.colebrook(REYNOLDS, 0.0)
    assert law.friction_factor(REYNOLDS, 0.0) == pytest.approx(expected, rel=2e-5)
