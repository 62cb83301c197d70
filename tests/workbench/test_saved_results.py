import json

import pytest

import frictionbench

# Format 1, written out here so that no change to the writer can change it too.
FORMAT_1 = {
    "run.json": json.dumps(
        {
            "format_version": 1,
            "case": {"kind": "periodic_pipe"},
            "versions": {"frictionbench": "0.1.0"},
            "cpu_s": {"reference": 0.1, "daily": 0.01},
            "warnings": ["a warning"],
            "notes": [],
            "details": {},
            "models": ["daily"],
            "has_reference": True,
            "tables": ["turning_points"],
            "figures": {},
        }
    ),
    "reference.csv": "time_s,wall_shear_pa\n0,1.5\n1,2.5\n",
    "models/daily.csv": "time_s,wall_shear_pa\n0,1.5\n1,3.5\n",
    "metrics.csv": "model,shear_error\ndaily,\n",
    "turning_points.csv": "time_s,wall_shear_unsteady_pa\n",
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "models").mkdir()
    for name, text in FORMAT_1.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def test_format_1_opens_whole(folder):
    result = frictionbench.load(folder)
    assert result.reference.wall_shear_pa.tolist() == [1.5, 2.5]
    assert result.models["daily"].wall_shear_pa.tolist() == [1.5, 3.5]
    assert result.metrics.shear_error.isna().all()
    assert result.tables["turning_points"].empty
    assert (result.warnings, result.cpu_s["daily"]) == (["a warning"], 0.01)


def test_a_later_format_is_refused(folder):
    (folder / "run.json").write_text('{"format_version": 1000}')
    with pytest.raises(frictionbench.InputError, match="later version"):
        frictionbench.load(folder)


def test_a_missing_table_is_not_passed_over(folder):
    (folder / "models/daily.csv").unlink()
    with pytest.raises(frictionbench.InputError, match="no whole result"):
        frictionbench.load(folder)
