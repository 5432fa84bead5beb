"""General solvers given the same problem, for comparison."""
