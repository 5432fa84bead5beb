"""Plan files and plan sheets, edited or not."""
