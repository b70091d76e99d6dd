"""For solvers written in Python: hypothesis strategies for problems, and an assertion for pytest.

Needs the `testing` extra. The problems are moderate ones, which a careful solver in float64 should get right.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from hypothesis import HealthCheck, Phase, find, settings
from hypothesis import strategies as st
from hypothesis.errors import NoSuchExample

from numeric.errors import InputError
from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from numeric.model.logit import REGIMES, Logit
from numeric.model.problem import Problem
from numeric.model.rational import Written, spell
from verify.files.problem_keys import problem_to_dict
from verify.files.problems import problem_to_toml
from verify.files.results.answer import as_parsed
from verify.jobs.check.work.mistakes.catalogue import MISTAKES
from verify.jobs.check.work.tolerance import given_tolerance
from verify.jobs.conform.work.answers import CaseResult, diagnose_case, investigate_case, judge_answer
from verify.jobs.vectors.work.suite import COST, DIFFUSION, DISCRETE
from verify.verdict import Verdict

__all__ = ["assert_conforms", "beliefs", "cost_problems", "diffusion_problems", "discrete_problems", "logit_problems"]

Solver = Callable[[dict[str, Any]], Mapping[str, Any]]


def beliefs() -> st.SearchStrategy[Fraction]:
    """Beliefs in [0, 1] with at most two decimals. They shrink towards ½."""
    return st.integers(-50, 50).map(lambda step: Fraction(50 + step, 100))


def diffusion_problems(*, max_actions: int = 5, nonnegative: bool = False) -> st.SearchStrategy[Problem]:
    """Problems with `sigma2`. With `nonnegative`, no payoff is below 0, as the paper assumes."""
    return st.builds(Problem, r=_positive(), sigma2=_positive(), actions=_actions(max_actions, nonnegative))


def cost_problems(*, max_actions: int = 4, discounted: bool | None = None) -> st.SearchStrategy[Problem]:
    """Problems with `sigma2` and a `cost`. `discounted` says whether r is positive; by default it may be 0."""
    rates = {None: st.just(Fraction(0)) | _positive(), True: _positive(), False: st.just(Fraction(0))}
    actions = _actions(max_actions, False)
    return st.builds(Problem, r=rates[discounted], sigma2=_positive(), cost=_positive(), actions=actions)


def discrete_problems(
    *, max_actions: int = 4, max_experiments: int = 3, nonnegative: bool = False, costs: bool = False
) -> st.SearchStrategy[Problem]:
    """Problems with a `rate`, and experiments of two or three outcomes given by `q0` and `q1`.

    With `costs`, each experiment has a `cost` of its own, and r may be 0.
    """
    priced = {"cost": _positive()} if costs else {}
    experiment = st.integers(2, 3).flatmap(
        lambda outcomes: st.builds(
            Experiment.from_probabilities, _distribution(outcomes), _distribution(outcomes), **priced
        )
    )
    experiments = st.lists(experiment, min_size=1, max_size=max_experiments)
    actions = _actions(max_actions, nonnegative)
    r = st.just(Fraction(0)) | _positive() if costs else _positive()
    return st.builds(Problem, r=r, rate=_positive(), actions=actions, experiments=experiments)


def logit_problems(
    *, max_actions: int = 4, max_products: int = 4, nonnegative: bool = False
) -> st.SearchStrategy[Problem]:
    """Problems with a `rate` and logit choice, in either regime."""
    utility = st.integers(-20, 20).map(lambda tenths: Fraction(tenths, 10))

    def logits(products: int) -> st.SearchStrategy[Logit]:
        utilities = st.lists(utility, min_size=products, max_size=products)
        mu = st.sampled_from(["1", "2", "0.5", "1.5"])
        return st.builds(Logit, mu=mu, u0=utilities, u1=utilities, regime=st.sampled_from(REGIMES))

    mnl = st.integers(1, max_products).flatmap(logits)
    return st.builds(Problem, r=_positive(), rate=_positive(), actions=_actions(max_actions, nonnegative), mnl=mnl)


def assert_conforms(
    solver: Solver,
    problems: st.SearchStrategy[Problem] | None = None,
    *,
    kind: str = DIFFUSION,
    rtol: Written | None = None,
    atol: Written | None = None,
    max_examples: int = 100,
) -> None:
    """Fail with the smallest problem found on which `solver` is wrong, as the text of a problem file.

    `solver` takes a case and returns an answer, both as in `conform`, but as dictionaries. An exception, an unsupported
    case and an answer that cannot be judged all count as disagreements. The search is the same on every run.
    """
    __tracebackhide__ = True
    strategies = {DIFFUSION: diffusion_problems(), DISCRETE: discrete_problems(), COST: cost_problems()}
    if kind not in strategies:
        raise InputError(f"kind: must be 'diffusion', 'discrete' or 'cost', got {kind!r}; conform runs the sequences")
    given_tolerance(rtol, "rtol"), given_tolerance(atol, "atol")
    if problems is None:
        problems = strategies[kind]
    cases = st.tuples(problems, st.lists(beliefs(), min_size=1, max_size=6, unique=True))
    search = settings(
        max_examples=max_examples,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate, Phase.shrink],
        suppress_health_check=list(HealthCheck),
    )
    tried: dict[str, CaseResult] = {}

    def result(case: tuple[Problem, list[Fraction]]) -> CaseResult:
        if repr(case) not in tried:
            tried[repr(case)] = _attempt(solver, kind, *case, rtol, atol)
        return tried[repr(case)]

    try:
        smallest = find(cases, lambda case: result(case).verdict != Verdict.PASS, settings=search)
    except NoSuchExample:
        if tried:
            return
        raise AssertionError("the strategy gave no problem, so nothing was judged") from None
    raise AssertionError(_message(smallest[0], result(smallest)))


def _attempt(
    solver: Solver, kind: str, problem: Problem, at: list[Fraction], rtol: Written | None, atol: Written | None
) -> CaseResult:
    def case() -> dict[str, Any]:
        return {"id": "generated", "kind": kind, "problem": _keys(problem, kind), "at": [*map(spell, at)]}

    kind = kind if kind == DISCRETE else COST if problem.has_cost else DIFFUSION
    try:
        answer = as_parsed(solver(case()))
    except Exception as error:
        return CaseResult("generated", kind, Verdict.FAIL, f"the solver raised {error!r} at the beliefs {case()['at']}")
    return judge_answer(case(), answer if isinstance(answer, dict) else {"points": answer}, rtol, atol)


def _keys(problem: Problem, kind: str) -> dict[str, Any]:
    """As a case has them: each action as a line, and in a discrete case each finite experiment by its chances."""
    lines = tuple(Action(action.intercept, action.slope, action.name) for action in problem.actions)
    written = problem_to_dict(replace(problem, actions=lines))
    for place, experiment in enumerate(problem.experiments if kind == DISCRETE else ()):
        if experiment.outcomes:
            q0, q1 = ([*map(_spelt, chances)] for chances in experiment.probabilities(1))
            priced = {"cost": spell(problem.costs[place])} if problem.has_cost else {}
            written["experiments"][place] = {"q0": q0, "q1": q1, **priced}
    return written


def _message(problem: Problem, result: CaseResult) -> str:
    lines = [f"{result.verdict}: {result.reason}", "", "# problem.toml", problem_to_toml(problem).rstrip(), ""]
    at = next((f" --at {finding.belief}" for finding in result.findings if finding.belief), "")
    lines.append(f"smoothpaste {'iterate' if result.kind == DISCRETE else 'solve'} problem.toml{at}")
    if result.verdict == Verdict.FAIL:
        found = diagnose_case(result, MISTAKES)
        lines += [f"Reproduced by: {mistake.title} ({mistake.id}). {mistake.remedy}" for mistake in found]
        lines += [] if found else [f"Reproduced by: {fit.detail}." for fit in investigate_case(result).fits]
    return "\n".join(lines)


def _spelt(number: object) -> str:
    assert isinstance(number, Fraction)
    return spell(number)


def _positive() -> st.SearchStrategy[Fraction]:
    return st.builds(Fraction, st.integers(1, 9), st.sampled_from([1, 10]))


def _distribution(outcomes: int) -> st.SearchStrategy[list[Fraction]]:
    cuts = st.lists(st.integers(1, 9), min_size=outcomes - 1, max_size=outcomes - 1, unique=True).map(sorted)
    return cuts.map(lambda inner: [Fraction(b - a, 10) for a, b in zip([0, *inner], [*inner, 10], strict=True)])


def _actions(most: int, nonnegative: bool) -> st.SearchStrategy[list[Action]]:
    """Random lines seldom all matter, so half the time the payoffs at 0 are made to fall as those at 1 rise."""
    payoff = st.integers(0 if nonnegative else -20, 20)

    def built(ends: list[tuple[int, int]], opposed: bool) -> list[Action]:
        at_zero, at_one = zip(*ends, strict=True)
        pairs = zip(sorted(at_zero, reverse=True), sorted(at_one), strict=True) if opposed else ends
        return [Action(a, b - a) for a, b in pairs]

    return st.builds(built, st.lists(st.tuples(payoff, payoff), min_size=1, max_size=most), st.booleans())
