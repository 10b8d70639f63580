"""The first check: each rule as a plain function."""
