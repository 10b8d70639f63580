"""Shops, schedules and results, in users' numbers and in integer ticks."""
