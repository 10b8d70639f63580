"""The front, the Gantt charts and the disjunctive graph, drawn with matplotlib."""
