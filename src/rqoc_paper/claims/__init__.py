"""The claims that a run checks, and their verdicts."""
