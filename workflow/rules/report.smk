from rqoc_paper.fingerprint import digest, rules_fingerprint
from rqoc_paper.project import SOURCE

ENSEMBLES = [
    *over_durations(CNOT_ENSEMBLE, [*PAPER_METHODS, "best"]),
    *over_durations(CNOT_ENSEMBLE, ["grape", "symmetry"], [settings.cnot.shown_duration]),
    *over_durations(CNOT_ENSEMBLE, ["best_of_two"], settings.best.two_branch_durations),
    *over_durations(CNOT_ENSEMBLE, ["fixed_phase"], [settings.cnot.fixed_phase_duration]),
    *(rules.optimize_gate.output[0].format(**dict(case)) for case in settings.gates.cases),
    *expand(rules.optimize_robust.output, target=["CNOT", "CS"]),
    *rules.optimize_reference.output,
    rules.tabulate_speedup.output.pulses,
]
TABLES = [
    *EVIDENCE,
    *(path for table in ["cnot", "speedup", "claims", "parameters"] for path in all_forms(table)),
    *rules.gather_boundary.output,
    *rules.decompose_error.output,
    rules.tabulate_speedup.output.curve,
    rules.tabulate_speedup.output.endpoints,
]


rule write_manifest:
    """Record the commit, config, versions and checksums."""
    input:
        sorted({*TABLES, *ENSEMBLES, *figure_files(FIGURES)}),
    output:
        "results/manifest.json",
    log:
        "results/logs/write_manifest.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("write_manifest", config=settings.portable()),
    shell:
        RUN


rule draw_dag:
    """Draw these rules."""
    input:
        RECORDS,
    output:
        mermaid="results/dag.mmd",
        svg="results/dag.svg",
    log:
        "results/logs/draw_dag.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("draw_dag", rules=rules_fingerprint([ROOT / "Snakefile", *ROOT.glob("workflow/rules/*.smk")])),
    shell:
        RUN


rule write_report:
    """Show the whole run on one page."""
    input:
        rules.write_manifest.output,
        rules.draw_dag.output.svg,
        rules.check_verdicts.output,
        expand("results/notebooks/{notebook}.ipynb", notebook=FIGURES),
    output:
        "results/report.html",
    log:
        "results/logs/write_report.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("write_report", template=digest((SOURCE / "rqoc_paper/report/page.html").read_text("utf-8"))),
    shell:
        RUN


# The report alone would not do: Snakemake remakes a deleted file only if a target or a due job asks for it.
EVERYTHING = [*rules.write_report.output, *rules.write_manifest.input, *rules.draw_dag.output]
