"""A decoder held against all three checks."""
