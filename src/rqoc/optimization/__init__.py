"""Finding pulses and probabilities."""
