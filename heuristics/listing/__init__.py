"""Annealing on the order in which work is timed, for shops whose work shares more than machines."""
