"""Instances and plans as the numbers that the core works on, and back."""
