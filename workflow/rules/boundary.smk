BOUNDARY_PROTOCOLS = [
    "bare",
    "instantaneous",
    "naive",
    "composite",
    "composite_gaussian",
    "composite_drift_on",
]


rule optimize_reference:
    """An exact CNOT to put between the boundary pulses."""
    input:
        RECORDS,
    output:
        "results/ensembles/reference.npz",
    log:
        "results/logs/optimize_reference.log",
    threads: 1
    resources:
        **LONG,
    params:
        job(
            "optimize_gate",
            duration=settings.noise.reference_duration,
            model=settings.model,
            branches=1,
            seed=settings.seed,
        ),
    shell:
        RUN


rule evaluate_reference:
    """Certify that it is exact."""
    input:
        rules.optimize_reference.output,
    output:
        "results/tables/reference.csv",
    log:
        "results/logs/evaluate_reference.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("evaluate_ensemble", duration=settings.noise.reference_duration),
    shell:
        RUN


rule simulate_boundary:
    """One protocol under every strength and draw of noise."""
    input:
        rules.optimize_reference.output,
    output:
        "results/rows/boundary/{protocol}.csv",
    log:
        "results/logs/simulate_boundary/{protocol}.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job(
            "simulate_noise",
            etas=settings.noise.etas,
            draws=settings.noise.draws,
            pulse_width=settings.noise.pulse_width,
            seed=settings.seed,
        ),
    shell:
        RUN


rule gather_boundary:
    """The table behind Fig. 3."""
    input:
        expand(rules.simulate_boundary.output, protocol=BOUNDARY_PROTOCOLS),
    output:
        "results/tables/noise_paper.csv",
    log:
        "results/logs/gather_boundary.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("gather_rows"),
    shell:
        RUN


rule scale_pulse_width:
    """The error of the boundary pulses by themselves."""
    input:
        RECORDS,
    output:
        "results/tables/pulse_width.csv",
    log:
        "results/logs/scale_pulse_width.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("scale_pulse_width", etas=settings.noise.etas, widths=settings.noise.widths, seed=settings.seed),
    shell:
        RUN


rule draw_boundary_branch:
    """The pulses of one shot, for Fig. S3."""
    input:
        RECORDS,
    output:
        "results/tables/boundary_branch.csv",
    log:
        "results/logs/draw_boundary_branch.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job(
            "draw_boundary_branch",
            pulse_width=settings.noise.pulse_width,
            duration=settings.noise.reference_duration,
            seed=settings.seed,
        ),
    shell:
        RUN
