"""From an instance, through the compiled core, to a checked result."""
