"""The compiled core. `sweeps` explains the method."""
