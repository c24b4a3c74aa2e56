"""The dynamics: from waveforms to end points on a list of devices, and the exact gradient back."""
