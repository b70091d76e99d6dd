"""Policies other than the optimal one: what they choose, what they are worth, and their simulation."""
