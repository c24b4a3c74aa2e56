"""The searches: each method picks starts, and hands them with an objective to a solver."""
