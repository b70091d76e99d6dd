"""Bandit algorithms on a logit market, simulated for a fixed number of votes and scored by their regret."""
