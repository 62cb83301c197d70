# snakemake [--config study=NAME engine=fipy data=DIR results=DIR] → results/NAME/report.html

from pathlib import Path

from snakemake.exceptions import WorkflowError

from fbcore.errors import InputError
from workbench.study.plan import from_config
from workbench.study.project import RULES

try:
    STUDY = from_config(config, Path(workflow.basedir) / "configs")
except InputError as error:
    raise WorkflowError(str(error)) from None


rule all:
    input:
        STUDY.folder / "report.html",


include: RULES / "study.smk"
