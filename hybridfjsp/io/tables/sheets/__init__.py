"""Grids of cells, and which sheet and column holds what."""
