"""The model in plain Python: what a plan costs, what it breaks, and why there may be none."""
