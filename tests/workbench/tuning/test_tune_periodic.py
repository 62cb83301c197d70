import json

import numpy as np
import pandas as pd
import pytest
import yaml

import frictionbench
from frictionbench import InputError, tune


def test_a_known_k_comes_back_from_noisy_records_within_its_interval(rig):
    found = [tune(rig(noise=1e-3, seed=seed), "daily", "k").parameters["k"] for seed in range(100)]
    errors = np.array([each.value / 0.04 - 1 for each in found])
    assert abs(errors.mean()) < 0.003
    assert np.quantile(np.abs(errors), 0.95) < 0.01
    assert sum(each.low <= 0.04 <= each.high for each in found) >= 90
    assert np.median([each.high - each.low for each in found]) < 0.05 * 0.04


def test_k_for_accelerating_and_for_decelerating_flow(rig):
    fit = tune(rig(0.05, 0.01), "daily", ["k_accelerating", "k_decelerating"])
    assert list(fit.values.values()) == pytest.approx([0.05, 0.01], rel=2e-3)


def test_a_slow_laminar_ramp_gives_one_third(ramp):
    fit = tune(ramp(200, 1800, 2000), "brunone", "k")  # which starts from 0.034
    assert fit.values["k"] == pytest.approx(1 / 3, rel=0.02)
    assert not fit.warnings


def test_a_steady_law_that_misses_the_record_is_named_and_can_be_fitted(rig):
    case = rig(multiplier=1.06)
    assert "+6.0% off the steady law" in tune(case, "daily", "k").warnings[0]
    fit = tune(case, "daily", ["k", "steady_friction.multiplier"])
    assert list(fit.values.values()) == pytest.approx([0.04, 1.06], rel=2e-3)
    assert not fit.warnings


def test_a_fit_that_gains_nothing_says_so(rig):
    fit = tune(rig(-0.02), "daily", "k")
    assert (fit.values["k"], fit.parameters["k"].status) == (0, "on_bound")
    assert "no better than quasi-steady" in fit.warnings[-1]


def test_limits_on_the_command_line_hold(rig):
    found = tune(rig(), "daily", "k=0.05:0.2").parameters["k"]
    assert (found.value, found.status) == (0.05, "on_bound")


def test_each_case_is_judged_by_a_fit_to_the_other(rig):
    errors = tune([rig(0.02, name="a.csv"), rig(0.06, name="b.csv")], "daily", "k").errors
    assert errors.error_left_out.tolist() == pytest.approx([0.04 / 0.02, 0.04 / 0.06], rel=0.01)


def test_the_command_writes_a_case_that_scores_what_the_fit_did(cli, rig, tmp_path):
    case, out = tmp_path / "case.yaml", tmp_path / "fit"
    label = "$k$ <b>"
    models = ["quasi_steady", {"name": "daily", "label": label, "k": 0.1}]
    case.write_text(yaml.safe_dump(rig(noise=1e-3) | {"models": models}))
    status, printed = cli("tune", case, "--model", label, "--fit", "k", "--out", out)
    assert status == 0
    assert "601 rows" in printed
    fit = json.loads((out / "fit.json").read_text())
    assert fit["parameters"]["k"]["low"] < 0.04 < fit["parameters"]["k"]["high"]
    assert (out / "figures" / "fit.png").is_file()
    for path, error in (case, "error_before"), (out / "fitted.yaml", "error_after"):
        metrics = frictionbench.run(path).metrics.set_index("model")
        assert metrics.shear_error[label] == pytest.approx(fit[error])


@pytest.mark.parametrize(
    ("model", "fit", "message"),
    [
        ("dayly", "k", "Did you mean 'daily'"),
        ("daily", "kk", "Did you mean 'k'"),
        ("daily", ["k", "k"], "each of them once"),
        ("daily", "k=2:1", "rising limits"),
        ("daily", "k=wide", "write the limits"),
        ("daily", "wave_speed", "in a periodic pipe"),
        ("daily", "steady_friction.law", "no number"),
    ],
)
def test_a_bad_request_names_its_remedy(rig, model, fit, message):
    with pytest.raises(InputError, match=message):
        tune(rig(), model, fit)


def as_openfoam(table, folder):
    """Without the first row, and with a shear that is kinematic and negative."""
    for name, values in (
        ("volAverage(U)", table.bulk_velocity_m_s),
        ("areaAverage(wallShearStress)", table.wall_shear_pa / -998.2),
    ):
        rows = [f"{t}\t({value} 0 0)" for t, value in zip(table.time_s, values, strict=True)]
        (folder / name[:3] / "0").mkdir(parents=True)
        text = "\n".join(["# Cells : 80", f"# Time    \t{name}", *rows[1:]])
        (folder / name[:3] / "0" / "value.dat").write_text(text)
    return {"file": str(folder), "units": {"wall_shear": "m2/s2"}}


def test_our_own_reference_read_back_as_a_record_gives_the_same_comparison(ramp, rig, tmp_path):
    drive = {"type": "pressure_step", "re_start": 100, "re_end": 1800}
    models = ["quasi_steady", "daily", "zielke"]
    direct = frictionbench.run(ramp(0, 0, 200, drive=drive, models=models))
    time = np.linspace(0, 1, 801) * 200
    table = pd.DataFrame(
        {
            name: np.interp(time, direct.reference.time_s, direct.reference[name])
            for name in direct.reference
        }
    )
    table.to_csv(tmp_path / "run.csv", index=False)
    for reference in {"file": str(tmp_path / "run.csv")}, as_openfoam(table, tmp_path / "foam"):
        metrics = frictionbench.run(rig() | {"reference": reference, "models": models}).metrics
        assert metrics.shear_error.tolist() == pytest.approx(direct.metrics.shear_error, abs=0.01)
        velocity_errors = direct.metrics.peak_velocity_error
        assert metrics.peak_velocity_error.tolist() == pytest.approx(velocity_errors, abs=1e-3)


def test_a_pressure_gradient_stands_in_for_the_wall_shear(rig):
    case = rig()
    table = pd.read_csv(path := case["reference"]["file"])
    gradient = 4 * table.pop("tau") / 0.05 + 998.2 * (table.U.diff() / 0.02).fillna(0)
    table.assign(dpdx=gradient).to_csv(path, index=False)
    assert tune(case, "daily", "k").values["k"] == pytest.approx(0.04, rel=2e-3)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"reference.scale.wall_shear": -1}, "opposes the velocity"),
        ({"reference.scale.wall_shear": 1e-3}, "m2/s2"),
        ({"duration": 5}, "the record gives it"),
        ({"steady_friction": "matched"}, "needs a RANS reference"),
    ],
)
def test_a_record_that_cannot_be_right_is_refused(rig, overrides, message):
    with pytest.raises(InputError, match=message):
        frictionbench.run(rig(), overrides=overrides)
