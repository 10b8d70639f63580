"""What all else uses: errors, exact numbers, limits and budgets."""
