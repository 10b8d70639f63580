"""Lower bounds that see time: a price for each machine at each moment, in place of its capacity."""
