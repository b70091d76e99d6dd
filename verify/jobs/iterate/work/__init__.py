"""Solving, simulating and judging, and the optimal policy as a sequential test."""
