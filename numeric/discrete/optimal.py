"""A former name, until its users have moved."""

from numeric.discrete.solver import iterate

__all__ = ["iterate"]
