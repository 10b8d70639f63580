"""A shop and its plans as the solvers see them: in whole ticks."""
