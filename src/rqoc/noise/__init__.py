"""Coherent noise: its first-order action, and boundary twirls that cancel it."""
