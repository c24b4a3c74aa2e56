"""How pulses evolve: propagators and exact gradients."""
