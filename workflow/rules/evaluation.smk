rule evaluate_ensemble:
    """Certify one ensemble. Those of Fig. 2 are checked against the standard SDP too."""
    input:
        CNOT_ENSEMBLE,
    output:
        CNOT_ROW,
    log:
        "results/logs/evaluate_ensemble/{method}_T{duration}.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("evaluate_ensemble", cross_check=lambda wildcards: wildcards.method in PAPER_METHODS),
    shell:
        RUN


rule gather_paper_methods:
    """The table behind Fig. 2, with its diagnostics."""
    input:
        over_durations(CNOT_ROW, PAPER_METHODS),
    output:
        "results/tables/cnot_paper.csv",
    log:
        "results/logs/gather_paper_methods.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job(
            "gather_rows",
            columns=[
                *CNOT_COLUMNS,
                "standard_sdp",
                "cost",
                "branches_played",
                "largest_error",
                "largest_share",
            ],
        ),
    shell:
        RUN


rule gather_cnot:
    """The CNOT table: the paper's methods and ours."""
    input:
        over_durations(CNOT_ROW, [*PAPER_METHODS, "best"]),
    output:
        all_forms("cnot"),
    log:
        "results/logs/gather_cnot.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("gather_rows", columns=CNOT_COLUMNS),
    shell:
        RUN


rule gather_fixed_phase:
    """R-GRAPE aimed at one global phase."""
    input:
        over_durations(CNOT_ROW, ["fixed_phase"], [settings.cnot.fixed_phase_duration]),
    output:
        "results/tables/fixed_phase.csv",
    log:
        "results/logs/gather_fixed_phase.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("gather_rows", columns=CNOT_COLUMNS),
    shell:
        RUN


rule decompose_error:
    """The Pauli components of the shown pulse's error."""
    input:
        over_durations(CNOT_ENSEMBLE, ["grape"], [settings.cnot.shown_duration]),
    output:
        "results/tables/error_components.csv",
    log:
        "results/logs/decompose_error.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("decompose_error"),
    shell:
        RUN
