"""How the kernels hold a shop and a plan, and work out a plan's objectives."""
