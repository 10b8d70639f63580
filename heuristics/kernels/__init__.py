"""What every compiled search needs."""
