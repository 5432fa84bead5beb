"""The instance file."""
