"""Choosing one schedule of a front, and saying how good it is."""
