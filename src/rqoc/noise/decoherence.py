"""`evaluate` was released under this module's name, so it can still be imported from here."""

from rqoc.metrics.evaluation import evaluate

__all__ = ["evaluate"]
