"""What is controlled: operators, the problem and the ensemble."""
