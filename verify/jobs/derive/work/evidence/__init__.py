"""Numeric trials of the claims: spot checks of the algebra, and evidence where algebra is not enough."""
