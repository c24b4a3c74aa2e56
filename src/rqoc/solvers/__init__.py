"""The solvers: each minimises any function within a box, from many starts at once. They know no physics."""
