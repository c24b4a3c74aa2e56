rule find_minimum_time:
    """The shortest durations for one system and tolerance."""
    input:
        RECORDS,
    output:
        "results/rows/min_time/{system}/{tolerance}.csv",
    log:
        "results/logs/find_minimum_time/{system}_{tolerance}.log",
    priority: 3
    threads: 1
    resources:
        **LONG,
    params:
        job(
            "find_minimum_time",
            model=lambda wildcards: settings.model if wildcards.system == "cnot" else None,
            starts=settings.min_time.starts,
            seed=settings.seed,
        ),
    shell:
        RUN


rule gather_minimum_times:
    """The table of those."""
    input:
        expand(
            rules.find_minimum_time.output,
            system=settings.min_time.systems,
            tolerance=settings.min_time.tolerances,
        ),
    output:
        "results/tables/min_time.csv",
    log:
        "results/logs/gather_minimum_times.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("gather_rows"),
    shell:
        RUN
