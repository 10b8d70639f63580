"""The CP-SAT model of a shop."""
