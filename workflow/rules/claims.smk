from rqoc_paper.config.loading import parameter_rows
from rqoc_paper.config.settings import Settings

EVIDENCE = expand(
    "results/tables/{table}.csv",
    table="single_qubit speedup inequalities cnot cnot_paper fixed_phase observables reference noise pulse_width boundary_branch floor gates noise_non_clifford min_time".split(),
)


rule judge_claims:
    """Give every claim its verdict."""
    input:
        rules.derive_identities.output,
        EVIDENCE,
    output:
        table=all_forms("claims"),
        expected="results/rows/claims.csv",
    log:
        "results/logs/judge_claims.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("judge_claims", config=settings.portable(), papers=Settings().portable()),
    shell:
        RUN


rule check_verdicts:
    """Stop if a verdict is not the expected one."""
    input:
        rules.judge_claims.output.expected,
    output:
        "results/checks/claims.txt",
    log:
        "results/logs/check_verdicts.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("check_verdicts", is_papers=settings.is_papers(), table="results/tables/claims.csv"),
    shell:
        RUN


rule tabulate_parameters:
    """List all parameters, and whose choice each is."""
    input:
        RECORDS,
    output:
        all_forms("parameters"),
    log:
        "results/logs/tabulate_parameters.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("tabulate_parameters", rows=parameter_rows(settings)),
    shell:
        RUN
