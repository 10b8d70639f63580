"""Plans built in one pass by a priority rule."""
