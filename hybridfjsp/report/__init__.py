"""A result as people see it: an interactive page, and figures for papers."""
