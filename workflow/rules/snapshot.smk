# The checkout's snapshot is of the paper's config. Any other config keeps one in its own output folder.
SNAPSHOT = str(ROOT) if settings.is_papers() else "."


rule publish:
    """Refresh figures/published and results/published."""
    input:
        EVERYTHING,
    localrule: True
    threads: 1
    resources:
        **SHORT,
    shell:
        "{PYTHON} -m rqoc_paper.snapshot publish . {SNAPSHOT:q}"


rule verify:
    """Compare the tables and verdicts with the published ones."""
    input:
        EVERYTHING,
    localrule: True
    threads: 1
    resources:
        **SHORT,
    shell:
        "{PYTHON} -m rqoc_paper.snapshot verify . {SNAPSHOT:q}"
