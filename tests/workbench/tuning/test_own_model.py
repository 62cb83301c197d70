"""The manual's example of a user's model, and the mistakes that one can make in writing it."""

from pathlib import Path

import numpy as np
import pytest

import frictionbench
from frictionbench import InputError, SolverError

DOCS = Path(__file__).parents[3] / "docs"
RELAXING = {"name": "Relaxing", "file": str(DOCS / "examples" / "relaxing.py")}


def test_the_manual_shows_the_files_that_are_tested():
    for name in "relaxing.py", "own-model.yaml":
        text = (DOCS / "examples" / name).read_text(encoding="utf-8")
        assert text in (DOCS / "own-model.md").read_text(encoding="utf-8")


def test_the_example_follows_its_exact_solution():
    table = frictionbench.run(DOCS / "examples" / "own-model.yaml").models["Relaxing"]
    nu, during = 1.003e-3 / 998.2, table[table.time_s <= 20]
    acceleration, delay = 1600 * nu / 0.02 / 20, 0.002 * 0.02**2 / nu
    exact = 0.3 * 998.2 * 0.02 / 4 * acceleration * (1 - np.exp(-during.time_s / delay))
    np.testing.assert_allclose(during.wall_shear_unsteady_pa, exact, atol=1e-6 * exact.max())


def test_it_is_tuned_like_ours(rig, tmp_path):
    case = rig() | {"models": [RELAXING | {"delay": 0}]}
    fit = frictionbench.tune(
        case, "Relaxing", "k", tmp_path / "fit", overrides={"reference.end": 1.5}
    )
    assert fit.values["k"] == pytest.approx(0.04, rel=2e-3)
    assert frictionbench.run(tmp_path / "fit" / "fitted.yaml").metrics.shear_error[0] < 0.01


@pytest.mark.parametrize(
    ("body", "entry", "error", "message"),
    [
        ("return 1 / 0, 0", {}, InputError, "line 4: ZeroDivisionError"),
        ("return (", {}, InputError, "SyntaxError"),
        ("return flow.velocity", {}, InputError, r"must return \(offset, slope\)"),
        ("return float('nan'), 0", {}, SolverError, "not finite"),
        ("return 0, 0", {"name": "Nine"}, InputError, "Did you mean 'Mine'"),
        ("return 0, 0", {"gian": 2}, InputError, "Did you mean 'gain'"),
        ("return 0, 0\n    bounds = {'gain': (0, 1)}", {"gain": 2}, InputError, "from 0 to 1"),
    ],
)
def test_a_mistake_in_the_model_is_named(rig, tmp_path, body, entry, error, message):
    (path := tmp_path / "mine.py").write_text(
        f"class Mine:\n    gain = 1.0\n    def unsteady_shear(self, step, flow):\n        {body}\n"
    )
    with pytest.raises(error, match=message):
        frictionbench.run(rig() | {"models": [{"name": "Mine", "file": str(path)} | entry]})
