ROBUST_ROW = "results/rows/robust/{target}/{protocol}.csv"
ROBUST_PROTOCOLS = ["robust", "robust_single"]


rule optimize_robust:
    """An ensemble that cancels one-qubit noise, and the best single pulse for the same objective."""
    input:
        RECORDS,
    output:
        ensemble="results/ensembles/robust/{target}/robust.npz",
        single="results/ensembles/robust/{target}/robust_single.npz",
    log:
        "results/logs/optimize_robust/{target}.log",
    priority: 3
    threads: 1
    resources:
        **LONG,
    params:
        job("optimize_gate", robust=True, model=settings.model, seed=settings.seed, **dict(settings.robust)),
    shell:
        RUN


rule simulate_robust:
    """Either under draws of noise that the optimiser never saw."""
    input:
        "results/ensembles/robust/{target}/{protocol}.npz",
    output:
        ROBUST_ROW,
    log:
        "results/logs/simulate_robust/{target}_{protocol}.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("simulate_noise", etas=settings.noise.etas, draws=settings.noise.draws, seed=settings.seed),
    shell:
        RUN


rule gather_noise:
    """Every protocol for the CNOT."""
    input:
        rules.gather_boundary.output,
        expand(ROBUST_ROW, target="CNOT", protocol=ROBUST_PROTOCOLS),
    output:
        "results/tables/noise.csv",
    log:
        "results/logs/gather_noise.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("gather_rows"),
    shell:
        RUN


rule gather_non_clifford:
    """The same for controlled-S, which no boundary twirl can protect."""
    input:
        expand(ROBUST_ROW, target="CS", protocol=ROBUST_PROTOCOLS),
    output:
        "results/tables/noise_non_clifford.csv",
    log:
        "results/logs/gather_non_clifford.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("gather_rows"),
    shell:
        RUN
