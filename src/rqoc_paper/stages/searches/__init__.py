"""The stages that optimise. They write ensemble files and nothing else."""
