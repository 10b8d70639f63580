"""The second check: the disjunctive graph, with its critical path."""
