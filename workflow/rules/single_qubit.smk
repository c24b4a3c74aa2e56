rule solve_single_qubit:
    """Run free GRAPE and R-GRAPE over a grid of f_max and T."""
    input:
        RECORDS,
    output:
        "results/tables/single_qubit.csv",
    log:
        "results/logs/solve_single_qubit.log",
    priority: 2
    threads: 1
    resources:
        **LONG,
    params:
        job("solve_single_qubit", single_qubit=settings.single_qubit, seed=settings.seed),
    shell:
        RUN


rule tabulate_speedup:
    """Evaluate the two-bang optimum."""
    input:
        RECORDS,
    output:
        times=all_forms("speedup"),
        curve="results/tables/single_qubit_curve.csv",
        endpoints="results/tables/two_bang_endpoints.csv",
        pulses="results/ensembles/two_bang.npz",
    log:
        "results/logs/tabulate_speedup.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("tabulate_speedup", speedup=settings.speedup),
    shell:
        RUN


rule sample_inequalities:
    """Test the paper's inequalities on random cases."""
    input:
        RECORDS,
    output:
        "results/tables/inequalities.csv",
    log:
        "results/logs/sample_inequalities.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("sample_inequalities", samples=settings.inequalities.samples, seed=settings.seed),
    shell:
        RUN
