"""A shop, its schedules and its results, in the user's own names and numbers."""
