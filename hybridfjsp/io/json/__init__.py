"""Shops and results as JSON."""
