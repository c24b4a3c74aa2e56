"""Starting Snakemake safely: the config, the locks, and what a crash leaves behind."""
