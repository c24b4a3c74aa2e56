"""Arithmetic on stored pulses and seeds. The audit reruns every rule that has a module here."""
