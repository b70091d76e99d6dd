"""The k-th member of a family, or every member from the k-th on, as balls."""

from bisect import bisect_left
from fractions import Fraction

from flint import arb, ctx

from numeric.errors import InputError
from numeric.limit.proof.curves import Curve, Line, Logarithms, Powers
from numeric.limit.proof.display_sets import DisplaySets
from numeric.limit.proof.steps import Scale, Step
from numeric.model.actions import Action, envelope
from numeric.model.distributions import Binomial
from numeric.model.experiments import Experiment
from numeric.model.logit import DisplaySet
from numeric.model.problem import NEVER, Problem
from numeric.model.real import Number, ball

Choice = int | DisplaySet  # a listed experiment by its place, or a display set


def obstacle(problem: Problem) -> str | None:
    """Why the theorem does not cover this problem, or None if it does."""
    if problem.rate is None:
        return "a problem with only sigma2 has no discrete side"
    if problem.r and not problem.equal_costs:
        return "the experiments' costs differ, and r > 0"
    for each in problem.experiments:
        if each.observation and each.outcomes is None:
            return f"{each.observation.kind} observations have infinitely many outcomes"
    return None


def draws(experiment: Experiment) -> tuple[Experiment, int]:
    """An experiment with a kernel, and how many independent draws of it make this one."""
    pair = experiment.observation
    if pair and isinstance(pair.theta0, Binomial) and isinstance(pair.theta1, Binomial):
        return Experiment.from_distribution("bernoulli", pair.theta0.p, pair.theta1.p), pair.theta0.n
    return experiment, 1


class Members:
    """Works at the precision that Arb has when it is made, which is `precision`.

    The shift cost/(1−ρ) falls as k grows. It lies between `least_shift` and `most_shift`, which are 0 at r = 0.
    `payoff` is what stopping pays, or never stopping with the greatest shift.
    """

    def __init__(self, problem: Problem, k: int, *, onward: bool = False) -> None:
        if why := obstacle(problem):
            raise InputError(f"method: there are no bounds in closed form, as {why}")
        assert problem.rate
        self.problem, self.k, self.precision, self.scale = problem, k, ctx.prec, Scale.of(k, onward)
        self.form: type[Curve] = Powers if problem.r else Logarithms
        self.haste = problem.r / problem.rate  # k·(1/ρ − 1)
        self.most_shift = -(problem.never_value(k) or Fraction(0))
        self.least_shift = -(problem.never_value() or Fraction(0)) if onward else self.most_shift
        self.payoff = envelope([*problem.actions, *([Action(-self.most_shift, 0, NEVER)] if problem.r else [])])
        self.corners = [(ball(1 - x), ball(x), ball(self.stopping(x) + self.most_shift)) for x in self.payoff.edges]
        self.listed = [self._step(*pair) for pair in zip(problem.experiments, problem.costs, strict=False)]
        self._sets = problem.mnl and DisplaySets(problem.mnl, problem.cost, self.scale)
        self.is_informative = any(problem.mnl.gaps if problem.mnl else (step.outcomes for step in self.listed))

    def step(self, choice: Choice) -> Step:
        if isinstance(choice, int):
            return self.listed[choice]
        assert self._sets
        return self._sets.step(choice)

    def load(self, step: Step, side: int, rate: arb) -> arb:
        """The step raises this side of a curve with this rate if the load is above 1, and lowers it if below."""
        e, level = self._level(rate, step.cost)
        return step.divergence(side, e) / level

    def rival(self, side: int, rate: arb) -> Choice | None:
        """An experiment that may raise this side, or None if it is proved that none does."""
        if self._sets:
            return self._sets.rival(side, *self._level(rate, self.problem.cost))
        loads = {place: self.load(step, side, rate) for place, step in enumerate(self.listed)}
        doubtful = [place for place, load in loads.items() if not load <= 1]
        return max(doubtful, key=lambda place: loads[place].upper(), default=None)

    def line(self, action: Action, shift: Fraction) -> Line:
        return ball(action.at_zero + shift), ball(action.at_one + shift)

    def clears(self, line: Line, edge: int) -> bool:
        """Whether the line is above the shifted payoff at this edge of it."""
        rest, belief, height = self.corners[edge]
        return bool(line[0] * rest + line[1] * belief >= height)

    def is_never(self, action: Action) -> bool:
        return self.form is Powers and action.at_zero == action.at_one == -self.most_shift

    def stopping(self, belief: Number) -> Number:
        return self.payoff.best[bisect_left(self.payoff.edges, belief, lo=1) - 1].payoff(belief)

    def _level(self, rate: arb, cost: Fraction) -> tuple[arb, arb]:
        """e, and the k·D that leaves the side as it is: ρ·(1 + e·(1 + e)·D) = 1, or w·D = cost/k."""
        return (rate, ball(self.haste) / (rate * (1 + rate))) if self.haste else (arb(0), ball(cost) / rate)

    def _step(self, experiment: Experiment, cost: Fraction) -> Step:
        one, repeats = draws(experiment)
        outcomes = []
        for kernel, alpha0, alpha1 in zip(one.kernel, one.alpha0, one.alpha1, strict=True):
            if kernel and alpha0 != alpha1:  # the others have L = 1, and add nothing
                tilt = 1 + ball(alpha1) * self.scale.epsilon
                outcomes.append((ball(kernel) * tilt, ball(alpha0 - alpha1) / tilt))
        return Step(experiment.name, cost, self.scale, outcomes, repeats)
