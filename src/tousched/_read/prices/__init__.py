"""Tariffs: from a series of prices, a weekly pattern or an OpenEI rate."""
