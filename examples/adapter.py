"""A program for `smoothpaste conform`, in float64 and the standard library alone. Put your own solver in `answer`.

    smoothpaste conform --grade ordinary -- python examples/adapter.py
    smoothpaste conform --kind cost --grade ordinary -- python examples/adapter.py

The diffusion is solved as the least of the curves c·(φ + e^t·ψ) that lie above the payoff, where φ and ψ are the two
solutions of the ODE. As t falls, the point where the curve touches moves from belief 0 to belief 1. Wherever it jumps
from one action to another, it has crossed a continuation interval. With a cost and no discount, the curves are a line
of slope t plus κ𝒯.
"""

import json
import sys
from itertools import combinations
from math import exp, inf, log, log1p, sinh, sqrt

FAR = 80.0  # log-odds beyond this count as belief 0 or 1


def answer(case):
    if case["kind"] == "sequence":
        return {"unsupported": "see sequence_adapter.py"}
    problem, beliefs = case["problem"], [float(belief) for belief in case["at"]]
    # An action is kept as its payoffs at beliefs 0 and 1.
    actions = [(float(a["intercept"]), float(a["intercept"]) + float(a["slope"])) for a in problem["actions"]]
    if case["kind"] == "cost":
        return with_cost(problem, actions, beliefs)
    if case["kind"] == "discrete":
        return {"points": [{"value": discrete_value(problem, actions, belief)} for belief in beliefs]}
    sigma2 = volatility(problem)
    if sigma2 == 0:
        return {"intervals": [], "points": [{"value": payoff(actions, belief)} for belief in beliefs]}
    gamma = (1 + sqrt(1 + 8 * float(problem["r"]) / sigma2)) / 2
    intervals = continuation([action for action in actions if max(action) > 0], gamma)
    return {
        "sigma2": sigma2,
        "gamma": gamma,
        "intervals": [{"lower": to_belief(low), "upper": to_belief(high)} for low, high, _ in intervals],
        "points": [point(actions, intervals, gamma, sigma2, belief) for belief in beliefs],
    }


def with_cost(problem, actions, beliefs):
    kappa, sigma2 = float(problem["cost"]) * float(problem.get("rate", 1)), volatility(problem)
    if float(problem["r"]):
        # Never stopping costs κ/r. Add that to every payoff, solve with no cost, and take it off again.
        lift = kappa / float(problem["r"])
        lifted = [{"intercept": a + lift, "slope": b - a} for a, b in actions]
        found = answer({"kind": "diffusion", "problem": problem | {"actions": lifted}, "at": beliefs})
        return found | {"points": [point | {"value": point["value"] - lift} for point in found["points"]]}
    weight = 2 * kappa / sigma2 if sigma2 else inf
    intervals = undiscounted_continuation(actions, weight) if sigma2 else []

    def value(belief):
        for low, high, (height, slope) in intervals:
            if to_belief(low) < belief < to_belief(high):
                return height + slope * belief + weight * (2 * belief - 1) * log(belief / (1 - belief))
        return max(a + (b - a) * belief for a, b in actions)

    return {
        "intervals": [{"lower": to_belief(low), "upper": to_belief(high)} for low, high, _ in intervals],
        "points": [{"value": value(belief)} for belief in beliefs],
    }


def undiscounted_continuation(actions, weight):
    """The intervals in log-odds, each with its line. Here κ𝒯 is weight·(2δ − 1)·x."""

    def touching(action, t):
        a, b = action
        x, _ = bisect(lambda x: 2 * weight * (x + sinh(x)) < b - a - t, -FAR, FAR)
        return a + (b - a - t) * to_belief(x) - weight * (2 * to_belief(x) - 1) * x, x, action

    def touch(t):
        return max(touching(action, t) for action in actions)

    t = 1e3 * (weight + max(abs(b - a) for a, b in actions))
    end, action, intervals = -t, touch(t)[2], []
    while action != touch(end)[2]:
        after, t_before = bisect(lambda t, action=action: touch(t)[2] != action, end, t)
        (height, low, _), (_, high, action), t = touch(t_before), touch(after), after
        intervals.append((low, high, (height, t)))
    return intervals


def volatility(problem):
    if "sigma2" in problem:
        return float(problem["sigma2"])
    if "experiments" in problem:
        return float(problem["rate"]) * max(map(information, problem["experiments"]))
    mu, u0, u1 = float(problem["mnl"]["mu"]), floats(problem["mnl"]["u0"]), floats(problem["mnl"]["u1"])
    noisy = problem["mnl"].get("regime", "noisy") == "noisy"
    products = [(1 if noisy else exp(mu * a), mu * (b - a)) for a, b in zip(u0, u1, strict=True)]
    sets = (shown for size in range(len(products)) for shown in combinations(products, size + 1))
    return float(problem["rate"]) * max(variance([(1, 0), *shown]) for shown in sets)


def information(experiment):
    if "kernel" in experiment:
        columns = (floats(experiment[key]) for key in ("kernel", "alpha0", "alpha1"))
        return sum(m * (b - a) ** 2 for m, a, b in zip(*columns, strict=True))
    return sum(2 * (a - b) ** 2 / (a + b) for a, b in outcomes(experiment))


def variance(weighted):
    total = sum(weight for weight, _ in weighted)
    mean = sum(weight * x for weight, x in weighted) / total
    return sum(weight * (x - mean) ** 2 for weight, x in weighted) / total


def continuation(actions, gamma):
    """The intervals in log-odds, each with the logarithms of its two constants."""
    if not actions:
        return []

    def touch(t):
        return max((*contact(action, gamma, t), action) for action in actions)

    t, end = (2 * gamma - 1) * FAR / 2, -(2 * gamma - 1) * FAR / 2
    size, x, action = touch(t)
    intervals = [(-inf, x, (-inf, size + t))] if action[0] < 0 else []
    size, last_x, last = touch(end)
    while action != last:
        after, t_before = bisect(lambda t, action=action: touch(t)[2] != action, end, t)
        (scale, low, _), (_, high, action), t = touch(t_before), touch(after), after
        intervals.append((low, high, (scale, scale + t)))
    return intervals + ([(last_x, inf, (size, -inf))] if last[1] < 0 else [])


def contact(action, gamma, t):
    """ln c for the least curve above this action, and the log-odds at which they touch."""
    a, b = action

    def is_rising(x):
        line = a + b * exp(x)
        return (
            b > 0 if line <= 0 else b * exp(x) / line > 1 - gamma + (2 * gamma - 1) * to_belief(t + (2 * gamma - 1) * x)
        )

    x, _ = bisect(is_rising, -FAR, FAR)
    tilt = t + (2 * gamma - 1) * x
    return log(a + b * exp(x)) - (1 - gamma) * x - max(tilt, 0) - log1p(exp(-abs(tilt))), x


def bisect(holds, low, high):
    """Close in on the place where `holds` turns from true to false."""
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low, high


def point(actions, intervals, gamma, sigma2, belief):
    for low, high, (log_c0, log_c1) in intervals:
        lower, upper = to_belief(low), to_belief(high)
        if lower < belief < upper:
            x = log(belief / (1 - belief))
            value = (1 - belief) * (exp(log_c0 + (1 - gamma) * x) + exp(log_c1 + gamma * x))
            chance = (belief - lower) / (upper - lower)
            time = chance * (2 * upper - 1) * high + (1 - chance) * (2 * lower - 1) * low - (2 * belief - 1) * x
            return {"value": value, "exit_upper": chance, "expected_time": str(2 * time / sigma2)}
    loses = all(a + (b - a) * belief < 0 for a, b in actions)
    return {"value": payoff(actions, belief), "exit_upper": None, "expected_time": "inf" if loses else 0}


def discrete_value(problem, actions, prior):
    """Gauss-Seidel over the beliefs that can be reached, which in the vectors are few, with Puterman's rule."""
    rho = float(problem["rate"]) / (float(problem["rate"]) + float(problem["r"]))
    experiments = [outcomes(experiment) for experiment in problem["experiments"]]
    value, moves, waiting = {}, {}, [prior]
    while waiting:
        belief = waiting.pop()
        if key(belief) in value:
            continue
        value[key(belief)] = payoff(actions, belief)
        if_told = belief * payoff(actions, 1) + (1 - belief) * payoff(actions, 0)
        if rho * if_told > payoff(actions, belief) and abs(key(belief)) < 25:
            steps = [[(q0 * belief + q1 * (1 - belief), q0 * belief) for q0, q1 in e] for e in experiments]
            moves[key(belief)] = [[(p, key(joint / p)) for p, joint in step if p] for step in steps]
            waiting += [joint / p for step in steps for p, joint in step if p]
    change = inf
    while change > 1e-10 * (1 - rho) * value[key(prior)]:
        change = 0
        for here, choices in moves.items():
            worth = rho * max(sum(p * value[there] for p, there in choice) for choice in choices)
            change = max(change, worth - value[here])
            value[here] = max(worth, value[here])
    return value[key(prior)]


def key(belief):
    return round(log(belief / (1 - belief)), 4) if 0 < belief < 1 else (belief - 0.5) * inf


def outcomes(experiment):
    return [(a, b) for a, b in zip(floats(experiment["q0"]), floats(experiment["q1"]), strict=True) if a + b]


def payoff(actions, belief):
    return max(0, *(a + (b - a) * belief for a, b in actions))


def to_belief(x):
    return 1 / (1 + exp(-x)) if x > 0 else exp(x) / (1 + exp(x))


def floats(texts):
    return [float(text) for text in texts]


if __name__ == "__main__":
    for line in sys.stdin:
        case = json.loads(line)
        print(json.dumps({"id": case["id"], **answer(case)}), flush=True)
