"""Drawing pulses and errors."""
