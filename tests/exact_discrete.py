"""Exact values of the discrete problem, by routes that share nothing with its solver, and problems to try them on."""

from fractions import Fraction
from functools import cache
from itertools import repeat

from flint import fmpq, fmpq_mat
from hypothesis import strategies as st

from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from numeric.model.problem import Problem

FOUR_ACTIONS = [(6, -24), (4, -1), (0, 3), (-20, 5)]


def family(ends, experiments, discount="16/17", costs=None):
    """A problem from each action's payoffs at δ = 0 and δ = 1, pairs (q0, q1), ρ at k = 1, and each one's cost."""
    discount = Fraction(discount)
    return Problem(
        r=1 - discount,
        rate=discount,
        actions=[Action(a, Fraction(b) - Fraction(a)) for a, b in ends],
        experiments=[
            Experiment.from_probabilities(*pair, cost=cost)
            for pair, cost in zip(experiments, costs or repeat(None), strict=False)
        ],
    )


def coin(heads):
    """A symmetric experiment with two outcomes."""
    heads = Fraction(heads)
    return [heads, 1 - heads], [1 - heads, heads]


def payoff(problem, belief, k=1):
    never = [-min(problem.costs) / k * (k * problem.rate + problem.r) / problem.r] if problem.r else []
    return max([*never, *(action.payoff(belief) for action in problem.actions)])


def outcomes(experiment, belief, k):
    """The chance of each possible outcome, and the belief after it."""
    chances = [
        (belief * q0, belief * q0 + (1 - belief) * q1) for q0, q1 in zip(*experiment.probabilities(k), strict=True)
    ]
    return [(chance, joint / chance) for joint, chance in chances if chance]


def horizon_value(problem, belief, horizon, k=1):
    """The value with at most so many experiments, by the tree of all outcomes."""
    discount = k * problem.rate / (k * problem.rate + problem.r)

    @cache
    def value(belief, left):
        going_on = (
            discount * sum(chance * value(after, left - 1) for chance, after in outcomes(experiment, belief, k))
            - cost / k
            for experiment, cost in zip(problem.experiments, problem.costs, strict=True)
            if left
        )
        return max([payoff(problem, belief, k), *going_on])

    return value(Fraction(belief), horizon)


def lattice_values(problem, belief, ratio, reach, k=1):
    """Π on the beliefs whose odds are those of `belief` times a power of `ratio`, where all steps are such powers.

    It is policy iteration in rationals. One must stop well within `reach` powers, which is checked.
    """
    odds = Fraction(belief) / (1 - Fraction(belief))
    beliefs = [z / (1 + z) for z in (odds * Fraction(ratio) ** n for n in range(-reach, reach + 1))]
    discount = k * problem.rate / (k * problem.rate + problem.r)
    priced = list(zip(problem.experiments, problem.costs, strict=True))
    stop = cache(lambda belief: payoff(problem, belief, k))
    options = {each: [(cost / k, outcomes(experiment, each, k)) for experiment, cost in priced] for each in beliefs}
    policy, values = {}, {}

    def worth(option):
        cost, ahead = option
        return discount * sum(chance * values.get(after, stop(after)) for chance, after in ahead) - cost

    while True:
        best = {each: max(options[each], key=worth) for each in beliefs}
        better = {each: best[each] for each in beliefs if worth(best[each]) > values.get(each, stop(each))}
        if not better:
            assert beliefs[0] not in policy
            assert beliefs[-1] not in policy
            return {each: values.get(each, stop(each)) for each in beliefs}
        policy |= better
        values = _evaluate(stop, policy, discount)


def _evaluate(stop, policy, discount):
    def exact(number):
        return fmpq(number.numerator, number.denominator)

    place = {belief: row for row, belief in enumerate(policy)}
    matrix, rhs = fmpq_mat(len(place), len(place)), fmpq_mat(len(place), 1)
    for belief, row in place.items():
        cost, ahead = policy[belief]
        matrix[row, row], rhs[row, 0] = 1, -exact(cost)
        for chance, after in ahead:
            if after in place:
                matrix[row, place[after]] -= exact(discount * chance)
            else:
                rhs[row, 0] += exact(discount * chance * stop(after))
    solved = matrix.solve(rhs)
    return {belief: Fraction(int(solved[row, 0].p), int(solved[row, 0].q)) for belief, row in place.items()}


def _distributions(size):
    weights = st.lists(st.integers(0, 9), min_size=size, max_size=size).filter(any)
    return weights.map(lambda row: [Fraction(weight, sum(row)) for weight in row])


experiments = st.integers(2, 3).flatmap(lambda size: st.tuples(_distributions(size), _distributions(size)))
_ends = st.tuples(st.integers(-9, 9), st.integers(-9, 9))
families = st.builds(
    family,
    st.tuples(
        st.tuples(st.integers(0, 9), st.integers(-9, 0)), st.tuples(st.integers(-9, 0), st.integers(1, 9)), _ends
    ),
    st.lists(experiments, min_size=1, max_size=3),
    st.sampled_from(["1/100", "1/2", "9/10", "19/20"]),
)
