"""What is made from the tables. The audit reruns every rule that has a module here."""
