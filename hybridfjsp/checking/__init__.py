"""`validate`, `explain` and `audit`, as users call them."""
