"""The data classes, their checks and the errors. Nothing here computes a cost."""
