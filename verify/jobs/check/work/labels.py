"""What a word in a column of decisions stands for."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property

from numeric.diffusion import Solution
from numeric.model.actions import Action
from numeric.model.problem import CONTINUE, NEVER, Problem

STOP, NO_MORE = "stop", "no more"  # the second only denies that one continues, and so allows never to act
Meaning = Action | int | str | None  # an int is an experiment's index

_SYNONYMS = {
    CONTINUE: ("continue", "continuation", "cont", "c", "wait", "experiment", "sample", "test", "learn", "observe"),
    STOP: ("stop", "stopping", "s", "act"),
    NEVER: ("never",),
}
_YES, _NO = ("1", "1.0", "true", "t", "yes", "y"), ("0", "0.0", "false", "f", "no", "n")
_NOTHING = ("", "-", "--", "na", "<na>", "n/a", "nan", "null", "none", "nothing", "missing")
_EXPORTED = re.compile(r"(stop|experiment)([1-9][0-9]{0,8})")


class Labels:
    """The problem's own names, those that `export` gives, and plain words. `costs` are the experiments'."""

    def __init__(
        self, problem: Problem, experiments: Sequence[str] = (), costs: Sequence[float] = (), *, in_order: bool = True
    ) -> None:
        self.problem, self.experiments, self.costs, self._in_order = problem, experiments, costs, in_order
        self._actions = {action.name: place for place, action in enumerate(problem.actions)}

    @classmethod
    def of_problem(cls, problem: Problem) -> "Labels":
        return cls(problem, [each.name for each in problem.experiments], [float(cost) for cost in problem.costs])

    @classmethod
    def of_limit(cls, solution: Solution) -> "Labels":
        """Display sets can be too many to list, and then only the best are known by name."""
        problem = solution.problem
        if not problem.mnl:
            return cls.of_problem(problem)
        names = list(dict.fromkeys([*(name for name, _ in solution.volatilities), *solution.experiments]))
        return cls(problem, names, in_order=len(solution.volatilities) == problem.mnl.set_count)

    def meaning(self, label: str) -> Meaning:
        action, experiment = self.action(label), self.experiment(label)
        if action is not None or experiment is not None:
            return action or experiment
        return next((word for word, synonyms in _SYNONYMS.items() if _folded(label) in synonyms), None)

    def action(self, label: str) -> Action | None:
        place = _place(label, self._actions, "stop")
        return None if place is None else self.problem.actions[place]

    def experiment(self, label: str) -> int | None:
        return _place(label, self._experiments, "experiment" if self._in_order else "")

    def numbered(self, label: str) -> Meaning:
        """A POMDP solver counts from 0 through the experiments, the actions and never, as `export` lists them."""
        if not re.fullmatch("[0-9]{1,9}", label):
            return None
        place = int(label) - len(self.experiments)
        stops: list[Meaning] = [*self.problem.actions, NEVER]
        return int(label) if place < 0 else next(iter(stops[place:]), None)

    def flag(self, label: str, column: str) -> Meaning:
        """An entry of the column `stop` or `continue`."""
        if _folded(label) in _YES + _NO:
            return CONTINUE if (_folded(label) in _YES) == (column == CONTINUE) else STOP if column == STOP else NO_MORE
        return self.meaning(label) if not label.isdigit() else None

    def is_cheapest(self, experiment: int) -> bool:
        return not self.costs or self.costs[experiment] == min(self.costs)

    @cached_property
    def _experiments(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.experiments)}


def says_nothing(label: str) -> bool:
    return _folded(label) in _NOTHING


def _place(label: str, places: dict[str, int], exported: str) -> int | None:
    """A name may be in any letter case where that is unambiguous, and a spreadsheet's 2.0 is 2."""
    for name in (label, label.removesuffix(".0"), label.removeprefix("'")):
        if name in places:
            return places[name]
    alike = [place for name, place in places.items() if _folded(name) == _folded(label)]
    if alike:
        return alike[0] if len(alike) == 1 else None
    found = _EXPORTED.fullmatch(_folded(label))
    return int(found[2]) - 1 if found and found[1] == exported and int(found[2]) <= len(places) else None


def _folded(label: str) -> str:
    return unicodedata.normalize("NFKC", label).casefold().strip().removeprefix(":").removesuffix(".")
