"""The search and the intervals, on problems whose answer is known."""

import numpy as np
import pytest
from scipy.signal import lfilter

from fbcore.errors import SolverError
from workbench.tuning.intervals import estimates
from workbench.tuning.search import Misfit, Parameter, minimise

X = np.linspace(0, 1, 600)
NOISE = np.random.default_rng(0).normal(0, 0.01, X.size)


def fit(residuals, *parameters, power=2):
    misfit = Misfit(residuals, parameters, power)
    return estimates(misfit, minimise(misfit))


@pytest.mark.parametrize("power", [1, 2])
def test_intervals_cover_the_truth_when_residuals_are_correlated(power):
    covered, widths, errors = 0, [], []
    for seed in range(100):
        noise = lfilter([0.02], [1, -0.9], np.random.default_rng(seed).normal(size=X.size))
        found = fit(lambda p, n=noise: (p[0] - 2) * X + n, Parameter("a", 1, 1), power=power)["a"]
        covered += found.low <= 2 <= found.high
        widths.append(found.high - found.low)
        errors.append(found.value - 2)
    assert covered >= 92
    assert np.median(widths) < 2 * (2 * 1.96 * np.std(errors))


def test_a_scan_finds_the_valley_that_a_descent_misses():
    def residuals(p):
        return p[1] * np.sin(p[0] * X) - np.sin(60 * X) + NOISE

    size = Parameter("size", 0.5, 1)
    assert abs(fit(residuals, Parameter("rate", 40, 40), size)["rate"].value - 60) > 5
    found = fit(residuals, Parameter("rate", 40, 40, scan=tuple(range(21, 90, 2))), size)
    assert found["rate"].value == pytest.approx(60, rel=1e-3)
    assert found["rate"].status == found["size"].status == "determined"


def test_an_equally_good_second_minimum_is_named():
    twice = Parameter("a", 0.5, 1, low=-3, scan=(-2, -1, 0, 1, 2))
    found = fit(lambda p: (p[0] ** 2 - 1) * X + NOISE, twice)["a"]
    assert (found.status, "fits about as well" in found.remark) == ("uncertain", True)


def test_a_parameter_on_its_bound_is_named():
    found = fit(lambda p: (p[0] + 1) * X + NOISE, Parameter("a", 1, 1), power=1)["a"]
    assert (found.status, found.low) == ("on_bound", 0)


def test_parameters_that_cannot_be_identified_are_named():
    found = fit(
        lambda p: (p[0] + 2 * p[1] - 4) * X + (p[3] - 3) * X**3 + NOISE,
        *(Parameter(name, 1, 1) for name in "abcd"),
    )
    assert [found[name].remark for name in "abc"] == [
        "it has the same effect as b",
        "it has the same effect as a",
        "it has no effect on the result",
    ]
    assert found["d"].low < 3 < found["d"].high < 3.1


def test_a_trial_that_the_solver_cannot_run_does_not_end_the_fit():
    def residuals(p):
        if p[0] > 2.1:
            raise SolverError("diverged")
        return (p[0] ** 3 - 8) * X + NOISE

    assert fit(residuals, Parameter("a", 0.3, 5))["a"].value == pytest.approx(2, rel=1e-3)
