import numpy as np
import pytest
from fluids.friction import Clamond

DENSITY, VISCOSITY, DIAMETER = 998.2, 1.003e-3, 0.05
WATER_PIPE = {
    "kind": "periodic_pipe",
    "fluid": {"density": DENSITY, "viscosity": VISCOSITY},
    "pipe": {"diameter": DIAMETER},
    "models": ["quasi_steady", "daily"],
}


@pytest.fixture
def rig(tmp_path):
    """Make a case whose record obeys Daily's law: a ramp up, a rest, and a ramp down."""
    time = np.arange(601) / 50
    velocity = np.interp(time, [1, 4, 6, 10], [0.3, 1.5, 1.5, 0.5])
    rate = 0.4 * ((time > 1) & (time <= 4)) - 0.25 * ((time > 6) & (time <= 10))
    factor = np.array([Clamond(u * DENSITY * DIAMETER / VISCOSITY, 0) for u in velocity])
    steady = factor * DENSITY * velocity**2 / 8

    def make(k=0.04, k_down=None, *, noise=0.0, seed=0, multiplier=1.0, name="rig.csv"):
        """`noise` is a share of the largest velocity and of the largest shear."""
        coefficient = np.where(rate > 0, k, k if k_down is None else k_down)
        shear = multiplier * steady + coefficient * DENSITY * DIAMETER / 4 * rate
        series = np.array([velocity, shear])
        normal = np.random.default_rng(seed).normal(size=series.shape)
        series += noise * series.max(axis=1, keepdims=True) * normal
        path = tmp_path / name
        np.savetxt(path, np.c_[time, series.T], delimiter=",", header="t,U,tau", comments="")
        return WATER_PIPE | {"reference": {"file": str(path)}}

    return make


@pytest.fixture
def ramp():
    """Make a case with a RANS reference."""

    def make(re_start, re_end, ramp_time, **more):
        drive = {"re_start": re_start, "re_end": re_end, "ramp_time": ramp_time}
        return WATER_PIPE | {"drive": {"type": "flow_ramp", **drive}, "duration": ramp_time} | more

    return make
