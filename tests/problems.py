"""Small ways to make problems, shared by the tests of the diffusion solver."""

from fractions import Fraction

from hypothesis import strategies as st

from numeric.model.actions import Action
from numeric.model.problem import Problem


def from_ends(ends, r=1, sigma2=1, cost=0):
    """A problem from each action's payoffs at δ = 0 and δ = 1."""
    return Problem(r=r, sigma2=sigma2, cost=cost, actions=[Action(a, Fraction(b) - Fraction(a)) for a, b in ends])


def tangent(z, c0=1, c1=1):
    """The action that touches C⁰/z + C¹·z² at the odds z. That is the curve for γ = 2, so for r = σ²."""
    z = Fraction(z)
    return 2 * c0 / z - c1 * z * z, 2 * c1 * z - c0 / (z * z)


small = st.integers(-8, 12).map(Fraction)
wild = st.builds(lambda digit, power: digit * Fraction(10) ** power, st.integers(-9, 9), st.integers(-30, 30))
ends = st.one_of(*(st.lists(st.tuples(x, x), min_size=1, max_size=6) for x in (small, small, wild)))
ratios = st.one_of(st.sampled_from([Fraction(1), Fraction(3, 8)]), st.integers(-12, 8).map(lambda n: Fraction(10) ** n))
beliefs = st.fractions(0, 1, max_denominator=64)
