# The jobs of STUDY. `update` keeps earlier results in place until new ones are whole.

import shlex
import sys

OUT = STUDY.folder
OPTIONS = {"--study": STUDY.path, "--out": OUT, "--engine": STUDY.engine, "--data": STUDY.data}
JOB = shlex.join(
    [sys.executable, "-m", "workbench", "job"]
    + [f"{option}={value}" for option, value in OPTIONS.items() if value]
)
# Show why a job failed, so that nobody has to find its log.
LOGGED = "> {log:q} 2>&1 || (cat {log:q}; exit 1)"
REFERENCES = {name: STUDY.reference_path(name) for name in STUDY.file.cases}
WARM = OUT / "logs" / "warm.done"


wildcard_constraints:
    name="[^/]+",
    batch="[0-9]+",


rule report:
    input:
        STUDY.markers(),
    output:
        update(OUT / "report.html"),
    log:
        OUT / "logs" / "report.log",
    params:
        stamp=STUDY.report_stamp(),
    shell:
        "{JOB} report report " + LOGGED


rule warm:
    output:
        touch(WARM),
    log:
        OUT / "logs" / "warm.log",
    shell:
        "{JOB} warm warm " + LOGGED


rule reference:
    input:
        ancient(WARM),
    output:
        OUT / "references" / "{name}.npz",
    log:
        OUT / "logs" / "references" / "{name}.log",
    benchmark:
        OUT / "logs" / "references" / "{name}.tsv"
    # FiPy's are the longest jobs of a study, so they must not start last.
    priority: 1
    shell:
        "{JOB} reference {wildcards.name} " + LOGGED


rule case:
    input:
        ancient(WARM),
        lambda wildcards: REFERENCES[wildcards.name] or [],
    output:
        update(OUT / "cases" / "{name}" / "run.json"),
    log:
        OUT / "logs" / "cases" / "{name}.log",
    benchmark:
        OUT / "logs" / "cases" / "{name}.tsv"
    params:
        stamp=lambda wildcards: STUDY.case_stamp(wildcards.name),
    shell:
        "{JOB} case {wildcards.name} " + LOGGED


rule task:
    input:
        ancient(WARM),
        lambda wildcards: STUDY.markers(STUDY.file.tasks[wildcards.name].needs),
    output:
        update(OUT / "tasks" / "{name}" / "{batch}" / "task.json"),
    log:
        OUT / "logs" / "tasks" / "{name}-{batch}.log",
    benchmark:
        OUT / "logs" / "tasks" / "{name}-{batch}.tsv"
    params:
        stamp=lambda wildcards: STUDY.task_stamp(wildcards.name),
    shell:
        "{JOB} task {wildcards.name} --batch {wildcards.batch} " + LOGGED
