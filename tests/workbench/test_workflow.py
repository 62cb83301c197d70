import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fbcore import sources
from fbcore.errors import InputError
from workbench.study.plan import from_config

CONFIGS = Path(__file__).parents[2] / "configs"
STUDY = """\
title: <b>Mine</b>
cases:
  one: {file: ../thesis/laminar-1.yaml, figures: false, set: {models.0.label: <i>a}}
  two: {file: ../thesis/laminar-2.yaml, figures: false}
"""


def snakemake(folder, *arguments):
    """The jobs that ran, or would."""
    command = [sys.executable, "-m", "snakemake", *arguments, "--config", "study=mine"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    printed = done.stdout + done.stderr
    assert done.returncode == 0, printed
    return dict(re.findall(r"^(reference|case|report) +(\d+)$", printed, re.MULTILINE))


def test_a_study_runs_after_init_and_reruns_only_what_changed(cli, tmp_path):
    project = tmp_path / "my project"
    assert cli("init", project)[0] == 0
    (project / "configs/mine").mkdir()
    (project / "configs/mine/study.yaml").write_text(STUDY)
    assert snakemake(project) == {"reference": "2", "case": "2", "report": "1"}
    page = (project / "results/mine/report.html").read_text()
    assert "&lt;b&gt;Mine" in page
    assert "<i>" not in page
    assert snakemake(project, "--dry-run") == {}
    case = project / "configs/thesis/laminar-2.yaml"
    case.write_text(case.read_text().replace("k: 0.449", "k: 0.4"))
    shutil.rmtree(project / ".snakemake")
    assert snakemake(project, "--dry-run") == {"case": "1", "report": "1"}
    status, printed = cli("init", project)
    assert (status, "laminar-2.yaml" in printed, "k: 0.4," in case.read_text()) == (2, True, True)


@pytest.mark.parametrize(
    ("module", "stale"),
    [
        ("rans2d.fipy2d.pressure", {"fipy"}),
        ("rans2d.closures.k_omega_low_re", {"fipy", "radial"}),
        ("rans2d.closures.sst", set()),
        ("onedim.rigid_column", {"case"}),
        ("onedim.pipeline.problem", set()),
        ("workbench.studies.thesis.claims", {"report"}),
    ],
)
def test_a_change_to_code_outdates_what_uses_it(module, stale, monkeypatch):
    def stamps():
        study = from_config({}, CONFIGS)
        engines = {name: study.reference_path(f"turbulent-2.{name}") for name in ("radial", "fipy")}
        return engines | {"case": study.case_stamp("turbulent-2"), "report": study.report_stamp()}

    before, read = stamps(), sources._source
    monkeypatch.setattr(
        sources, "_source", lambda name: read(name) + "#" if name == module else read(name)
    )
    changed = {name for name, stamp in stamps().items() if stamp != before[name]}
    # A case and the report follow their inputs in any event.
    assert changed - ({"case", "report"} - stale if stale else set()) == stale


@pytest.mark.parametrize("name", [path.parent.name for path in CONFIGS.glob("*/study.yaml")])
def test_every_shipped_study_is_valid(name):
    assert from_config({"study": name}, CONFIGS).markers()


def test_the_engine_of_the_config_reaches_all_but_the_cross_checks():
    study = from_config({"engine": "fipy"}, CONFIGS)
    periodic = filter(study.rans_case, study.file.cases)
    radial = [name for name in periodic if study.case(name).reference.engine == "radial"]
    assert radial == ["laminar-3.radial", "turbulent-2.radial", "turbulent-4.radial"]
    assert study.reference_path("turbulent-2") == study.reference_path("turbulent-2.fipy")


@pytest.mark.parametrize("config", [{"study": "thesys"}, {"engine": "foam"}, {"studdy": "tiny"}])
def test_a_wrong_config_is_refused(config):
    with pytest.raises(InputError, match="Choose from"):
        from_config(config, CONFIGS)
