"""The classic benchmark texts."""
