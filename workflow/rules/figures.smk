from rqoc_paper.running.fingerprint import notebook_fingerprint

# What each notebook reads, in the order of its `inputs`. A figure's short target is its name up to the first _.
PAPER_FIGURES = {
    "fig1_schematic": [rules.tabulate_speedup.output.pulses, rules.tabulate_speedup.output.endpoints],
    "fig2_cnot": [
        *over_durations(CNOT_ENSEMBLE, ["grape", "symmetry"], [settings.cnot.shown_duration]),
        *rules.gather_paper_methods.output,
    ],
    "fig3_noise": rules.gather_boundary.output,
    "figS1_error_decomposition": rules.decompose_error.output,
    "figS2_observables": rules.gather_observables.output,
    "figS3_boundary_branch": [*rules.optimize_reference.output, *rules.draw_boundary_branch.output],
}
FIGURES = PAPER_FIGURES | {
    "figQ_single_qubit": [rules.tabulate_speedup.output.curve, "results/tables/speedup.csv"],
    "figE1_floor": [
        *rules.gather_floor.output,
        "results/tables/cnot.csv",
        "results/ensembles/cnot/best/T%s.npz" % settings.cnot.durations[0],
    ],
    "figE2_robust": [*rules.gather_noise.output, *rules.gather_non_clifford.output],
    "figE3_time_saved": rules.gather_minimum_times.output,
}


def figure_files(names):
    return [f"figures/{name}.{ending}" for name in names for ending in ("pdf", "png", "csv")]


def cells_of(name):
    return notebook_fingerprint(ROOT / "notebooks" / f"{name}.ipynb")


wildcard_constraints:
    notebook="|".join(FIGURES),


rule draw_figure:
    """Execute one notebook."""
    input:
        lambda wildcards: FIGURES[wildcards.notebook],
    output:
        figure_files(["{notebook}"]),
        "results/notebooks/{notebook}.ipynb",
    log:
        "results/logs/draw_figure/{notebook}.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("draw_figure", cells=lambda wildcards: cells_of(wildcards.notebook)),
    shell:
        RUN
