"""What the rules need beside Snakemake: hashes of code, a warm Python, and a tidy folder."""
