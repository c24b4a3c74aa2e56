# Snakemake applies this to every run, and over a user's profile. So it holds only what the workflow relies on.
logger: [rqoc]
rerun-incomplete: true
# The default scheduler needs the CBC solver, which not every platform has.
scheduler: greedy
