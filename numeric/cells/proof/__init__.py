"""Theorem. Cut the values of an observation into cells, and leave a remainder. Write d(y) = (f0(y), f1(y)) for its
densities under θ0 and θ1, and m = ∫ d for the two chances of a cell. Suppose that within each cell d is a non-negative
combination of two vectors, as it is of those at the cell's ends wherever f0/f1 is monotone. Then, in Blackwell's order,

- the experiment that reports only the cell, or the remainder, is weaker than the observation; and
- the experiment that splits each m along its cell's two vectors, and reveals the truth in the remainder, is stronger.

Proof. The first is a function of the observation. For the second, write d(y) = u(y)·low + v(y)·high. On the outcome
`low`, draw y from the cell with a density in proportion to u, and on `high` to v. That needs no knowledge of θ, and
gives y the density d. Outcomes of one ratio may be merged. So the value of any problem lies between its values with the
two experiments. ∎

`laws` gives the densities and the chances in Arb. `certificate` checks the cells that a search proposes, and rounds.
"""
