rule sample_observables:
    """Estimate observables from shots."""
    input:
        CNOT_ENSEMBLE,
    output:
        "results/rows/observables/{method}/T{duration}.csv",
    log:
        "results/logs/sample_observables/{method}_T{duration}.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("sample_observables", observables=settings.observables, seed=settings.seed),
    shell:
        RUN


rule gather_observables:
    """The table behind Fig. S2."""
    input:
        over_durations("results/rows/observables/{method}/T{duration}.csv", PAPER_METHODS),
    output:
        "results/tables/observables.csv",
    log:
        "results/logs/gather_observables.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("gather_rows"),
    shell:
        RUN
