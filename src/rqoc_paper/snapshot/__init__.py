"""The committed copy of the results: refreshing it, and comparing a run with it."""
