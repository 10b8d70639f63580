"""Instances and results as text: JSON and the classic benchmark dialects."""
