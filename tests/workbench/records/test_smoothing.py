import numpy as np
import pytest
from scipy.signal import lfilter

from workbench.records.smoothing import acceleration, noise_level, smooth

TIME = np.linspace(0, 10, 2001)
RAMP = np.interp(TIME, [1, 6], [0.2, 1.0])
RATE = 0.16 * ((TIME > 1) & (TIME <= 6))


def test_acceleration_is_exact_at_the_corners_of_a_ramp():
    np.testing.assert_allclose(acceleration(TIME, RAMP), RATE, atol=1e-10)


def test_acceleration_is_of_second_order_on_uneven_steps():
    def error(rows):
        time = np.linspace(0, 1, rows) ** 1.5
        return np.abs(acceleration(time, np.exp(time)) - np.exp(time))[1:].max()

    assert np.log2(error(100) / error(200)) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("clean", [RAMP, np.sin(20 * TIME), np.exp(-TIME).round(9)])
def test_a_clean_record_is_left_as_it_is(clean):
    np.testing.assert_array_equal(smooth(TIME, clean).values, clean)


@pytest.mark.parametrize("memory", [0.0, 0.8])
def test_the_noise_is_measured_also_after_a_filter(memory):
    white = np.random.default_rng(1).normal(0, 0.01, TIME.size)
    noise, rows = noise_level(TIME, RAMP + lfilter([np.sqrt(1 - memory**2)], [1, -memory], white))
    assert noise == pytest.approx(0.01, rel=0.2)
    assert (rows > 1) == (memory > 0)


@pytest.mark.parametrize("width", [None, 0.5])
@pytest.mark.parametrize("kind", ["white", "quantised"])
def test_noise_does_not_shrink_a_slope_fitted_to_the_acceleration(kind, width):
    noise = np.random.default_rng(2).normal(0, 0.004, TIME.size)
    noisy = RAMP + noise if kind == "white" else RAMP.round(2)

    def slope(velocity):
        rate = acceleration(TIME, velocity)
        return rate @ RATE / (rate @ rate)

    assert slope(noisy) < 0.2
    assert slope(smooth(TIME, noisy, width).values) == pytest.approx(1, abs=0.02)
