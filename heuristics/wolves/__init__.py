"""Population methods on the three-layer chromosome."""
