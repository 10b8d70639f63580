"""Cells as names, numbers, dates and settings."""
