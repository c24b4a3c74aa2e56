"""The objective: a sum of terms over a list of devices, and its gradient."""
