rule derive_identities:
    """Check the paper's identities with sympy."""
    input:
        RECORDS,
    output:
        "results/rows/symbolic.csv",
    log:
        "results/logs/derive_identities.log",
    priority: 9
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("derive_identities"),
    shell:
        RUN


rule check_identities:
    """Stop if an identity fails."""
    input:
        rules.derive_identities.output,
    output:
        "results/checks/symbolic.txt",
    log:
        "results/logs/check_identities.log",
    priority: 9
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("check_verdicts", is_papers=False, table="results/rows/symbolic.csv"),
    shell:
        RUN
