import uuid

# The checkout's snapshot is of the paper's config. Any other config keeps one in its own output folder.
SNAPSHOT = str(ROOT) if is_papers(settings) else "."
# A log whose name ends in .shown.log is printed when its job ends.


rule publish:
    """Refresh figures/published, results/published and the numbers in the docs."""
    input:
        files=EVERYTHING,
    log:
        "results/logs/publish.shown.log",
    localrule: True
    conda:
        "../../environment.yml"
    threads: 1
    resources:
        **SHORT,
    params:
        snapshot=SNAPSHOT,
    shell:
        "python -m rqoc_paper.snapshot publish . {params.snapshot:q} &> {log:q}"


rule audit:
    """Recompute every published number from the published pulses and seeds."""
    output:
        passed="results/checks/audit.txt",
    log:
        "results/logs/audit.shown.log",
    priority: 10
    localrule: True
    conda:
        "../../environment.yml"
    threads: 8
    resources:
        **SHORT,
    params:
        snapshot=SNAPSHOT,
        anew=uuid.uuid4().hex,  # an earlier audit says nothing about today's snapshot
    shell:
        "python -m rqoc_paper.snapshot audit {params.snapshot:q} --cores {threads} &> {log:q} && touch {output.passed}"


rule verify:
    """After the audit: is a fresh run about as good as the snapshot, with the same verdicts?"""
    input:
        audited=rules.audit.output.passed,
        files=EVERYTHING,
    log:
        "results/logs/verify.shown.log",
    localrule: True
    conda:
        "../../environment.yml"
    threads: 1
    resources:
        **SHORT,
    params:
        snapshot=SNAPSHOT,
    shell:
        "python -m rqoc_paper.snapshot verify . {params.snapshot:q} &> {log:q}"
