"""The one path from a table to values over time: prices, loads, solar output and speeds."""
