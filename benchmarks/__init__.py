"""Measurements of cost, time and memory. See docs/benchmarks.md."""
