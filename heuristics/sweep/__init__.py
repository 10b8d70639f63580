"""Annealing in sweeps, which give every operation a move for the price of one decoding."""
