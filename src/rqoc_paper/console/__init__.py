"""What a run prints. Snakemake loads it as the logger plugin `rqoc`."""
