"""A shop from and to its sheets."""
