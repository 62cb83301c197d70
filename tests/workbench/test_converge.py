"""The converge command, and the estimates behind it."""

import json

import numpy as np
import pandas as pd
import pytest
import yaml

import frictionbench
from fbcore.flow import PipeFlow
from rans2d import exact
from workbench.convergence.richardson import estimate

WATER = {"density": 998.2, "viscosity": 1.003e-3}
RAMP = {
    "kind": "periodic_pipe",
    "fluid": WATER,
    "pipe": {"diameter": 0.05},
    "drive": {"type": "pressure_step", "re_start": 1e5, "re_end": 5e4},
    "duration": 2,
    "models": ["quasi_steady"],
}


@pytest.mark.parametrize("order", [1, 1.5, 2])
def test_the_index_is_a_quarter_above_a_pure_power_error(order):
    a, b, c = 1 + 0.01 * np.array([1, 0.5, 0.25]) ** order
    found = estimate(a, c, b - a, c - b)
    assert (found.order, found.gci * c) == pytest.approx((order, 0.0125))


def test_changes_of_either_sign_give_no_order_and_a_wide_index():
    found = estimate(1.0, 1.0, 0.01, -0.01)
    assert np.isnan(found.order)
    assert found.gci == pytest.approx(0.06)


def test_the_index_covers_the_true_error_of_a_coarse_laminar_run():
    drive = {"type": "gradient_table", "gradient": 0.01, "initial": 0}
    case = RAMP | {"drive": drive, "duration": 100, "reference": {"cells": 24}}
    run = frictionbench.run(case).reference
    velocity, _ = exact.start_up(PipeFlow(**WATER, diameter=0.05), 0.01, run.time_s.to_numpy())
    error = np.trapezoid(abs(run.bulk_velocity_m_s - velocity), run.time_s)
    error /= np.trapezoid(velocity, run.time_s)
    table = frictionbench.converge(case)
    assert error < table.gci[table.quantity == "bulk_velocity_m_s"].sum() < 2 * error


def test_the_command_reports_second_order_for_shear_and_turning_points(cli, tmp_path):
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(RAMP))
    status, printed = cli("converge", tmp_path / "case.yaml", "--out", tmp_path / "out")
    assert (status, "turn_1_time_s" in printed) == (0, True)
    table = pd.read_csv(tmp_path / "out/convergence.csv").set_index("quantity")
    # The first turn moves by only a millionth of τ, which is too little to show an order.
    orders = table.order[["wall_shear_pa", "wall_shear_unsteady_pa", "turn_2_shear_pa"]]
    assert list(orders) == pytest.approx([2] * 6, abs=0.2)
    assert (table.gci < 0.01).all()
    assert json.loads((tmp_path / "out/converge.json").read_text())["case"]["duration"] == 2
    assert (tmp_path / "out/figures/convergence.png").is_file()


def test_a_pipeline_converges_at_the_order_of_its_scheme():
    time = np.linspace(0, 0.1, 400)
    case = {
        "kind": "pipeline",
        "fluid": {"type": "liquid", **WATER},
        "pipe": {"length": 40, "diameter": 0.02, "wave_speed": 1000},
        "inlet": {"pressure": 2e6},
        "outlet": {"velocity": np.c_[time, np.cos(5 * np.pi * time) ** 2].tolist()},
        "solver": {"reaches": 80, "courant": 0.8, "time_weight": 1.0},
        "duration": 0.1,
        "models": ["quasi_steady"],
    }
    table = frictionbench.converge(case).set_index("quantity")
    assert table.order["quasi_steady: outlet_pressure_change_pa"] == pytest.approx(1, abs=0.2)


def test_a_record_is_refused(tmp_path):
    time = np.linspace(0, 10, 50)
    columns = {"time_s": time, "bulk_velocity_m_s": 1 + time, "wall_shear_pa": 3 * (1 + time) ** 2}
    pd.DataFrame(columns).to_csv(tmp_path / "record.csv", index=False)
    case = {key: value for key, value in RAMP.items() if key not in ("drive", "duration")}
    with pytest.raises(frictionbench.InputError, match="no mesh to refine"):
        frictionbench.converge(case | {"reference": {"file": str(tmp_path / "record.csv")}})
