"""Bounds in closed form on the discrete value Π, for one k or for every k from some K on.

Write u = Π/(1−δ) as a function of the odds z, and an action as the line a + b·z. An experiment with likelihood ratios
L = q0/q1 takes u to −cost·(1 + z) + ρ·Σ q1·u(z·L). At r > 0 the one cost is removed, by adding cost/(1−ρ) to every
payoff. A curve is

    A·z^(−e0) + B·z^(1+e1)                 at r > 0, with A, B ≥ 0 and the rates e0, e1 > 0;
    α + β·z − w0·ln z + w1·z·ln z          at r = 0, with the rates w0, w1 > 0.

Theorem.

1. A curve that no experiment raises, and that lies above every action, lies above u.
2. Take an interval of z, and an experiment that does not lower the curve. If the curve lies below an action wherever
   one step can leave the interval, it lies below u within it. The interval may reach 0 if A = 0, and ∞ if B = 0.
3. An experiment does not raise (lower) the curve if on each side its divergence is at most (at least) a level that
   depends only on that side's rate; see `steps` and `Members.load`.

Every test is made in Arb. With ε = 1/√k as a ball that reaches down to 0, one test covers every member from k on.
docs/methods/limit.md proves the theorem. `certificate.certify` checks its hypotheses, and alone makes `Bounds`.
"""
