"""From bytes to cells to numbers, dates and units. Nothing here knows of plants."""
