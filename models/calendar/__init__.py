"""Dates, shifts and open time."""
