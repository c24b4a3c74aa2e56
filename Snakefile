# Start this with ./reproduce, which also installs, locks the output folder and tidies up after a crash.
from rqoc_paper.configuration import load_settings
from rqoc_paper.project import ROOT
from rqoc_paper.wiring import LONG, PYTHON, RUN, SHORT, job, name_python_plainly, records_token

settings = load_settings([("config", config)])


workdir: str(ROOT / settings.output_dir)


RECORDS = records_token()
name_python_plainly()


include: "workflow/rules/common.smk"
include: "workflow/rules/symbolic.smk"
include: "workflow/rules/single_qubit.smk"
include: "workflow/rules/cnot.smk"
include: "workflow/rules/evaluation.smk"
include: "workflow/rules/observables.smk"
include: "workflow/rules/boundary.smk"
include: "workflow/rules/best.smk"
include: "workflow/rules/robust.smk"
include: "workflow/rules/min_time.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/snapshot.smk"
include: "workflow/rules/problems.smk"
include: "workflow/rules/targets.smk"


rule all:
    default_target: True
    input:
        EVERYTHING,
