"""A plan from and to its sheets."""
