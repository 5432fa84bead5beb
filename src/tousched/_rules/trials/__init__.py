"""Trying a job or a truck elsewhere in a valid plan: what forbids it, or what it would cost.

A trial looks only at what it changes, so that every job of a large plan can be tried.
"""
