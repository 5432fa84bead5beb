"""Prices, speeds and opening hours that repeat by the clock."""
