FLOOR_COLUMNS = ["diamond_distance", "infidelity", "single", "floor", "branches_played", "ensemble"]
GATE_ROW = "results/rows/gates/{target}_{drift}_T{duration}.csv"


rule optimize_cnot:
    """The best ensemble for one duration."""
    input:
        RECORDS,
    output:
        "results/ensembles/cnot/{method,best|best_of_two}/T{duration}.npz",
    log:
        "results/logs/optimize_cnot/{method}_T{duration}.log",
    priority: 2
    threads: 1
    resources:
        **LONG,
    params:
        job(
            "optimize_gate",
            model=settings.model,
            branches=lambda wildcards: settings.best.branches if wildcards.method == "best" else 2,
            starts=settings.best.starts,
            seed=settings.seed,
        ),
    shell:
        RUN


rule gather_floor:
    """Those ensembles beside the floor."""
    input:
        over_durations(CNOT_ROW, ["best"]),
        over_durations(CNOT_ROW, ["best_of_two"], settings.best.two_branch_durations),
    output:
        "results/tables/floor.csv",
    log:
        "results/logs/gather_floor.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("gather_rows", columns=["duration", "method", *FLOOR_COLUMNS]),
    shell:
        RUN


rule optimize_gate:
    """The best ensemble for another gate or drift."""
    input:
        RECORDS,
    output:
        "results/ensembles/gates/{target}_{drift}_T{duration}.npz",
    log:
        "results/logs/optimize_gate/{target}_{drift}_T{duration}.log",
    priority: 3
    threads: 1
    resources:
        **LONG,
    params:
        job(
            "optimize_gate",
            model=settings.model,
            branches=settings.best.branches,
            starts=settings.gates.starts,
            seed=settings.seed,
        ),
    shell:
        RUN


rule evaluate_gate:
    """Certify it."""
    input:
        rules.optimize_gate.output,
    output:
        GATE_ROW,
    log:
        "results/logs/evaluate_gate/{target}_{drift}_T{duration}.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("evaluate_ensemble"),
    shell:
        RUN


rule gather_gates:
    """The other gates beside their floors."""
    input:
        [GATE_ROW.format(**dict(case)) for case in settings.gates.cases],
    output:
        "results/tables/gates.csv",
    log:
        "results/logs/gather_gates.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("gather_rows", columns=["target", "drift", "duration", *FLOOR_COLUMNS]),
    shell:
        RUN
