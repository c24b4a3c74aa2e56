"""How good a gate is: distances, fidelities and error generators."""
