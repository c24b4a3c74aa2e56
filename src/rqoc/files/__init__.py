"""Reading and writing problems, pulses and ensembles."""
