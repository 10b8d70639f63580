"""Branch and bound over all routes and orders, which proves the front of makespan and energy of a small plain shop."""
