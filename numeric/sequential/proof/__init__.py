"""Bounds on a given test's chances and mean length. Its log-ratio is a random walk, which stops outside a band.

Theorem. Take bounds, at some look n, on the chance of each decision by then, on the mass that has not stopped, and on
the mean of min(N, n). Each decision's whole chance exceeds its chance by n by at most that mass, and the mean length
exceeds that mean by at most the mass times a bound on the further length from any point of the band.

    question, steps, band, run    the test, one step of the walk, and where it stops, all exact
    counts, rationals, normal,
    outcomes, densities           five ways to carry the mass, each with its own error; see their openings
    carry, leaps, arithmetic      one look, many looks at once, and the count of roundings
    flow                          what each way yields: the theorem's hypotheses
    tails, identities             the further length, and what martingales give with no recursion
    certificate                   the conclusion, and the only maker of reported bounds

docs/methods/sequential.md has the bounds on the further length.
"""
