"""`replan`: a changed shop and the plan in force become a new plan."""
