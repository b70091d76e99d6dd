"""The verification theorem, checked in Arb. Only this folder makes a `Solution`.

The belief follows dδ = σ·δ(1−δ)·dW. Stopping at τ is worth E[exp(−rτ)·G(δ) − ∫₀^τ κ·exp(−rt) dt], where r > 0 or κ > 0.

Theorem. Let V be continuous on [0, 1] and C¹ inside. On each of finitely many open intervals, let it be convex and
solve ½σ²δ²(1−δ)²V″ = rV + κ. Elsewhere let it be a line, with V = G and rV + κ ≥ 0. If V ≥ G everywhere, then V is the
value, and it is best to stop on leaving the intervals. (Where G < −κ/r throughout, V = −κ/r and one never stops.)

In the order of reading:

    pieces        what a search hands in, and what an equation must provide
    discounted    the curves that solve the equation at r > 0; `ties` settles their exact ties
    undiscounted  those at r = 0
    certificate   the theorem's conditions
    precision     more bits, until a question is settled
    enclosure     from a ball to proved digits, and arithmetic on those
    points        V, the chances of each decision and the times, at a belief
    results       the way through; `solution` holds what it returns
"""
