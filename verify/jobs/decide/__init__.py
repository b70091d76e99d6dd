"""Run a test, or a problem's optimal policy, on a user's observations."""
