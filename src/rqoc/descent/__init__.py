"""One local descent: where it starts, what it may cost, and a solver run on an objective."""
