# Short names for ./reproduce, besides `all`, `publish` and `verify`.
TARGETS = {
    "symbolic": rules.check_identities.output,
    "single_qubit": [*rules.solve_single_qubit.output, *rules.tabulate_speedup.output],
    "inequalities": rules.sample_inequalities.output,
    **{method: over_durations(CNOT_ENSEMBLE, [method]) for method in PAPER_METHODS},
    "evaluate": rules.gather_paper_methods.output,
    "observables": rules.gather_observables.output,
    "boundary": [*rules.gather_boundary.output, *rules.scale_pulse_width.output],
    "best": rules.gather_floor.output,
    "gates": rules.gather_gates.output,
    "robust": [*rules.gather_noise.output, *rules.gather_non_clifford.output],
    "min_time": rules.gather_minimum_times.output,
    "tables": TABLES,
    "claims": rules.check_verdicts.output,
    "dag": rules.draw_dag.output,
    "manifest": rules.write_manifest.output,
    "report": rules.write_report.output,
    **{name.split("_")[0]: figure_files([name]) for name in FIGURES},
    "paper": [*rules.check_identities.output, *figure_files(PAPER_FIGURES)],
    "figures": figure_files(FIGURES),
    **{f"problem_{name}": figure_files([f"problems/{name}"]) for name in problem_files()},
    "problems": figure_files(f"problems/{name}" for name in problem_files()),
}

for short_name, files in TARGETS.items():

    rule:
        name:
            short_name
        input:
            files,
