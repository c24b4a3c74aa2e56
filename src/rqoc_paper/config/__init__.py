"""The config: its keys and their limits, and how files and overrides are laid over each other."""
