"""Transformations that turn one pulse into an ensemble."""
