"""Bounds on the value Π = max(G, max over experiments of (−cost + ρ·E[Π(δ′)])), which hold whatever a search proposes.

G includes never stopping, which is worth −(least cost)/(1 − ρ). Either ρ < 1, or every cost is positive. A grid has
nodes from 0 to 1, and Ū joins the values u at its nodes by chords.

Theorem.
1. If u ≥ G at every node, and u ≥ −cost + ρ·E[Ū(δ′)] at every inner node for every experiment, then Π ≤ Ū.
2. Give each node a line in δ, and a choice: to stop with that line's action, or to run an experiment and then move at
   random to a node beside the posterior. If, under each hypothesis, no line exceeds the worth of making its choice and
   then earning the next node's line, then every line lies below Π.

Proof.
1. The value with at most n experiments is a maximum of lines, so it is convex and lies below its chords. By induction
   it is at most u at the nodes. It tends to Π.
2. The choices are a policy that can be followed whatever the belief, so its worth is at most Π. By induction, a line is
   at most the worth of n steps and then the line reached. That last term dies away: by the discount, or because the
   costs would otherwise sum to more than the lines allow.

An experiment that is weaker in Blackwell's order may stand in for another in 2, and one that is stronger in 1.

    payoff, member   the exact problem, rounded to float64
    dominance        experiments that need not be tested
    bellman          one step of the recursion
    certificate      the two tests, and the only maker of `Bounds`

The tests are made in float64, each with an `allowance` for its rounding. docs/methods/discrete.md counts the roundings.
"""
