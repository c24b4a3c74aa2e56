"""The pulse map: from free parameters to the waveform that the device sees, and the gradient back."""
