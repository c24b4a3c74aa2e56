rule run_grape:
    """One pulse for one duration."""
    input:
        RECORDS,
    output:
        "results/ensembles/cnot/grape/T{duration}.npz",
    log:
        "results/logs/run_grape/T{duration}.log",
    priority: 1
    threads: 1
    resources:
        **LONG,
    params:
        job(
            "run_grape",
            model=settings.model,
            optimizer=settings.optimizer,
            budget=settings.grape,
            seed=settings.seed,
        ),
    shell:
        RUN


rule apply_symmetries:
    """The paper's four branches from that pulse."""
    input:
        rules.run_grape.output,
    output:
        "results/ensembles/cnot/symmetry/T{duration}.npz",
    log:
        "results/logs/apply_symmetries/T{duration}.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("apply_symmetries"),
    shell:
        RUN


rule run_rgrape:
    """An ensemble from random starts, for one duration."""
    input:
        RECORDS,
    output:
        "results/ensembles/cnot/{method,rgrape|fixed_phase}/T{duration}.npz",
    log:
        "results/logs/run_rgrape/{method}_T{duration}.log",
    priority: 2
    threads: 1
    resources:
        **LONG,
    params:
        job(
            "run_rgrape",
            model=settings.model,
            optimizer=settings.optimizer,
            budget=settings.rgrape,
            seed=settings.seed,
        ),
    shell:
        RUN
