"""Second opinions on a schedule. Nothing here shares scheduling or energy code with the heuristics."""
