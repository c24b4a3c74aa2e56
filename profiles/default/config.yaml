# Snakemake applies this to every run.
cores: all
rerun-incomplete: true
# The default scheduler needs the CBC solver, which not every platform has.
scheduler: greedy
show-failed-logs: true
