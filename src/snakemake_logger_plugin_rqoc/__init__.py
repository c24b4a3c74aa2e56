"""Snakemake finds a logger plugin by its package's name. `profiles/default` turns this one on."""

from rqoc_paper.console.handler import LogHandler

__all__ = ["LogHandler"]
