"""Proven lower bounds on the three objectives."""
