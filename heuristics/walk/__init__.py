"""Annealing one move at a time, window by window, at a cost that does not grow with the shop."""
