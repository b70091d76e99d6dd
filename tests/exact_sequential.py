"""Sequential tests by brute force in rationals, from the keys of a file. It shares no code with the product."""

from collections import defaultdict
from fractions import Fraction as F
from math import comb, inf


def chances(keys, written):
    if "q0" in keys:
        return [F(q) for q in written]
    n, p = (written["n"], F(written["p"])) if keys["distribution"] == "binomial" else (1, F(written))
    return [comb(n, k) * p**k * (1 - p) ** (n - k) for k in range(n + 1)]


def hypotheses(keys):
    return [chances(keys, keys[key]) for key in (("q0", "q1") if "q0" in keys else ("theta0", "theta1"))]


def decision(keys, n, total, like0, like1):
    """After n observations with this total and these two likelihoods."""
    rows = {row["n"]: row for row in keys.get("boundaries", [])}
    last = keys.get("max_n") or (None if "ratios" in keys else max(rows))
    if n != last and (n < keys.get("min_n", 1) or n % keys.get("batch", 1)):
        return "continue"
    if n in rows:
        mean0, mean1 = (sum(k * q for k, q in enumerate(law)) for law in hypotheses(keys))
        smaller, greater = ("theta0", "theta1") if mean0 < mean1 else ("theta1", "theta0")
        if total <= rows[n].get("at_most", -1):
            return smaller
        if total >= rows[n].get("at_least", inf):
            return greater
    elif "ratios" in keys:
        low, high = keys["ratios"]
        if F(low) and like1 <= F(low) * like0:
            return "theta0"
        if high != "inf" and like1 >= F(high) * like0:
            return "theta1"
    if n != last:
        return "continue"
    rule = keys.get("at_max", "none")
    return rule if rule != "likelier" else "theta1" if like1 > like0 else "theta0"


def walk(keys, observations):
    """The n and the decision at the stop, or at the end of the observations."""
    q0, q1 = hypotheses(keys)
    n, total, like0, like1, decided = 0, 0, F(1), F(1), "continue"
    for n, x in enumerate(observations, 1):
        total, like0, like1 = total + x, like0 * q0[x], like1 * q1[x]
        if (decided := decision(keys, n, total, like0, like1)) != "continue":
            break
    return n, decided


def stops(keys, truth, observed=(), horizon=inf):
    """The chance of each (n, decision), up to the last look or the horizon."""
    q0, q1 = hypotheses(keys)
    like0 = like1 = F(1)
    for x in observed:
        like0, like1 = like0 * q0[x], like1 * q1[x]
    alive, n, ended = {(sum(observed), like0, like1): F(1)}, len(observed), defaultdict(F)
    while alive and n < horizon:
        n, moved = n + 1, defaultdict(F)
        for (total, like0, like1), mass in alive.items():
            for x, chance in enumerate(chances(keys, truth)):
                if chance:
                    moved[total + x, like0 * q0[x], like1 * q1[x]] += mass * chance
        alive = {}
        for state, mass in moved.items():
            if (decided := decision(keys, n, *state)) == "continue":
                alive[state] = mass
            else:
                ended[n, decided] += mass
    return ended
