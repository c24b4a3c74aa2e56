"""Ensembles as the objects of QuTiP and Qiskit, each imported only by the function that needs it."""
