"""Local search on the schedule graph."""
