from rqoc_paper.wiring import problem_file, problem_files, problem_source, problem_sweep

PROBLEM_ENSEMBLE = "results/ensembles/problems/{problem}/T{duration}.npz"
PROBLEM_ROW = "results/rows/problems/{problem}/T{duration}.csv"


def swept(pattern, problem):
    return expand(pattern, problem=problem, duration=sorted(set(problem_sweep(problem).durations)))


rule optimize_problem:
    """The best ensemble for a file in config/problems, at one duration."""
    input:
        RECORDS,
    output:
        PROBLEM_ENSEMBLE,
    log:
        "results/logs/optimize_problem/{problem}_T{duration}.log",
    threads: 1
    resources:
        **LONG,
    params:
        job(
            "optimize_problem",
            source=lambda wildcards: problem_source(wildcards.problem),
            branches=lambda wildcards: problem_sweep(wildcards.problem).branches,
            seed=settings.seed,
        ),
    shell:
        RUN


rule evaluate_problem:
    """Certify it."""
    input:
        PROBLEM_ENSEMBLE,
    output:
        PROBLEM_ROW,
    log:
        "results/logs/evaluate_problem/{problem}_T{duration}.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("evaluate_ensemble"),
    shell:
        RUN


rule gather_problem:
    """The problem's table."""
    input:
        lambda wildcards: swept(PROBLEM_ROW, wildcards.problem),
    output:
        all_forms("problems/{problem}"),
    log:
        "results/logs/gather_problem/{problem}.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job("gather_rows", columns=["duration", "lower", "upper", "leakage", *FLOOR_COLUMNS]),
    shell:
        RUN


rule draw_problem:
    """The problem's figure."""
    input:
        "results/tables/problems/{problem}.csv",
        lambda wildcards: swept(PROBLEM_ENSEMBLE, wildcards.problem),
    output:
        figure_files(["problems/{problem}"]),
        "results/notebooks/problems/{problem}.ipynb",
    log:
        "results/logs/draw_problem/{problem}.log",
    localrule: True
    threads: 1
    resources:
        **SHORT,
    params:
        job(
            "draw_figure",
            notebook="problem",
            cells=cells_of("problem"),
            title=lambda wildcards: problem_file(wildcards.problem).stem,
        ),
    shell:
        RUN
