import json

import numpy as np
import pandas as pd
import pytest
import yaml

import frictionbench
from rans2d import stepping
from workbench.periodic.metrics import turning_points

RAMP_UP = {
    "kind": "periodic_pipe",
    "fluid": {"density": 998.2, "viscosity": 1.003e-3},
    "pipe": {"diameter": 1.0},
    "drive": {"type": "pressure_step", "re_start": 2e4, "re_end": 1e7},
    "duration": 150,
    "models": ["quasi_steady", "daily", "vardy_brown"],
}
COLUMNS = ["time_s", "bulk_velocity_m_s", "wall_shear_pa", "wall_shear_unsteady_pa"]


def scores(result, metric="shear_error"):
    return result.metrics.set_index("model")[metric]


def test_the_command_writes_the_documented_files(cli, tmp_path):
    label = "_<b>$x^$ & NA"
    models = ["quasi_steady", {"name": "daily", "label": label}, {"name": "daily", "label": "NA"}]
    case, out = tmp_path / "case.yaml", tmp_path / "out"
    case.write_text(yaml.safe_dump(RAMP_UP | {"models": models}))
    status, printed = cli("run", case, "--out", out, "--set", "duration=30")
    assert status == 0, printed
    reference = pd.read_csv(out / "reference.csv")
    assert list(reference) == COLUMNS
    assert reference.time_s.iloc[[0, -1]].tolist() == [0, 30]
    assert list(pd.read_csv(out / "models" / f"{label}.csv")) == [*COLUMNS, "wall_shear_driven_pa"]
    record = json.loads((out / "run.json").read_text())
    assert list(record["cpu_s"]) == ["reference", "quasi_steady", label, "NA"]
    assert (record["format_version"], record["case"]["duration"]) == (1, 30)
    assert {path.suffix for path in (out / "figures").iterdir()} == {".png", ".pdf"}
    assert frictionbench.load(out).metrics.model.tolist() == ["quasi_steady", label, "NA"]


def test_a_failed_solver_exits_with_1_and_keeps_the_earlier_result(cli, tmp_path, monkeypatch):
    case, out = tmp_path / "case.yaml", tmp_path / "out"
    case.write_text(yaml.safe_dump(RAMP_UP))
    assert cli("run", case, "--out", out, "--no-figures")[0] == 0
    before = frictionbench.load(out).reference

    def fail(control, clock):
        raise frictionbench.SolverError("no convergence")

    monkeypatch.setattr(stepping, "check_finished", fail)
    status, printed = cli("run", case, "--out", out, "--set", "duration=5")
    assert (status, "no convergence" in printed) == (1, True)
    pd.testing.assert_frame_equal(frictionbench.load(out).reference, before)


def test_metrics_follow_from_the_saved_columns():
    result = frictionbench.run(RAMP_UP)
    reference, model = result.reference, result.models["vardy_brown"]
    gap = (model.wall_shear_driven_pa - reference.wall_shear_pa).abs()
    unsteady = reference.wall_shear_unsteady_pa.abs()
    expected = [
        np.trapezoid(gap, model.time_s) / np.trapezoid(unsteady, model.time_s),
        gap.max() / unsteady.max(),
        (model.bulk_velocity_m_s - reference.bulk_velocity_m_s).abs().max()
        / reference.bulk_velocity_m_s.max(),
    ]
    assert result.metrics.iloc[2, 1:].tolist() == pytest.approx(expected)
    assert scores(result)["quasi_steady"] == pytest.approx(1)
    assert (scores(result)[["daily", "vardy_brown"]] > 3).all()


def test_only_the_matched_law_leaves_no_unsteady_shear_in_steady_flow():
    case = RAMP_UP | {"drive": {"type": "pressure_step", "re_start": 1e6, "re_end": 1e4}}
    matched, colebrook = (
        frictionbench.run(case | {"steady_friction": law}).reference.iloc[0]
        for law in ("matched", "colebrook")
    )
    assert abs(matched.wall_shear_unsteady_pa) < 2e-5 * matched.wall_shear_pa
    assert colebrook.wall_shear_unsteady_pa > 0.02 * colebrook.wall_shear_pa


@pytest.mark.parametrize(
    "drive",
    [
        {"type": "pressure_step", "re_start": 1500, "re_end": 0},
        {"type": "flow_ramp", "re_start": 1000, "re_end": -1000, "ramp_time": 9000},
        {"type": "oscillating_gradient", "mean": 1e-5, "amplitude": 1e-4, "period": 8000},
        {"type": "oscillating_flow", "re_mean": 500, "re_amplitude": 900, "period": 8000},
        {"type": "gradient_table", "gradient": [[0, 0], [5000, 4e-5], [9000, -2e-5]]},
        {"type": "flow_table", "velocity": [[2000, 1e-3], [5000, 0], [9000, 0], [9500, -1e-3]]},
    ],
    ids=lambda drive: drive["type"],
)
def test_zielke_meets_the_laminar_reference_under_every_drive(drive):
    result = frictionbench.run(RAMP_UP | {"drive": drive, "duration": 2e4, "models": ["zielke"]})
    assert result.case["reference"]["closure"] == "laminar"
    assert scores(result)["zielke"] < 0.005
    assert scores(result, "peak_velocity_error")["zielke"] < 0.002


def test_a_table_in_a_file_drives_like_the_same_ramp(tmp_path):
    unit = 1.003e-3 / 998.2
    (tmp_path / "flow.csv").write_text(
        f"time (s),velocity (m/s)\n0,{1e4 * unit}\n60,{5e4 * unit}\n"
    )
    table = {"type": "flow_table", "velocity": str(tmp_path / "flow.csv")}
    ramp = {"type": "flow_ramp", "re_start": 1e4, "re_end": 5e4, "ramp_time": 60}
    one, other = (scores(frictionbench.run(RAMP_UP | {"drive": drive})) for drive in (table, ramp))
    assert one.tolist() == pytest.approx(other.tolist(), rel=1e-3)


def test_a_steady_flow_is_flagged():
    result = frictionbench.run(RAMP_UP, overrides={"drive.re_end": 2e4})
    assert any("as good as steady" in warning for warning in result.warnings)
    assert result.tables["turning_points"].empty


def test_turning_points_lie_between_rows_and_ignore_wiggles():
    time = np.linspace(0, 7, 60)
    found = turning_points(
        time, np.sin(time) + np.where(time > 6, 0.004 * (-1) ** np.arange(60), 0)
    )
    assert found == pytest.approx(np.array([[np.pi / 2, 1], [3 * np.pi / 2, -1]]), rel=1e-3)


def test_models_are_described(cli):
    status, printed = cli("models")
    assert status == 0
    assert all(word in printed for word in ("vardy_brown", "b_star", "valid for", "Zielke (1968)"))
