"""Electricity prices from tables, feeds, utility rates and weekly patterns."""
