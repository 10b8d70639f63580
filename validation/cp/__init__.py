"""The third check: the schedule fixed in CP-SAT."""
