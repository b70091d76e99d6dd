"""The keys of a problem file, to and from the model. Places in messages count from 1."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from typing import Any, TypeVar

from numeric.errors import InputError, located
from numeric.limits import MAX_ACTIONS
from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from numeric.model.logit import Logit
from numeric.model.probabilities import unrounded
from numeric.model.problem import HYPOTHESES, Problem, clock
from numeric.model.rational import brief, quoted, rational, rationals, spell
from numeric.model.real import Real
from numeric.model.sales import sales_actions
from verify.files.key_hints import FORMS, is_test_file, refuse_unknown_keys
from verify.files.text import Note

FORMAT = 1

_ACTION_FORMS: dict[tuple[str, ...], Callable[..., Action]] = {
    ("losses",): Action.from_losses,
    ("payoffs",): Action.from_payoffs,
    ("intercept", "slope"): Action,
}
_EXPERIMENT_FORMS: dict[tuple[str, ...], Callable[..., Experiment]] = {
    ("q0", "q1"): Experiment.from_probabilities,
    ("distribution", "theta0", "theta1"): Experiment.from_distribution,
    ("kernel", "alpha0", "alpha1"): Experiment,
}
_ONE_NUMBER = {
    "prior": "give only the chance of the first hypothesis",
    "cost": "an experiment may have a cost of its own, and what a wrong action costs is its losses",
}
_Make = TypeVar("_Make")
_LAST_BITS = Fraction(1, 10**14)
_ROUNDING = Fraction(1, 20)


def problem_from_dict(data: object, *, normalize: bool = False, note: Note | None = None) -> Problem:
    if isinstance(data, Mapping) and rational(data.get("format", FORMAT), "format") != FORMAT:
        raise InputError(f"format: this version reads format {FORMAT}, and the file has {quoted(data['format'])}")
    if is_test_file(data):
        raise InputError(
            "this is a test file, not a problem: it has no actions. Use assess, design or decide on it. "
            "For a problem, add actions, and list the observation under experiments"
        )
    if isinstance(data, Mapping):
        refuse_unknown_keys(data)
    top = _table(data, "the top level", "")
    top.pop("format", None)
    for key, advice in _ONE_NUMBER.items():
        if isinstance(top.get(key), list | tuple | Mapping):
            raise InputError(f"{key}: expected one number, got {quoted(top[key])}; {advice}")
    if "mnl" in top:
        fields = _table(top["mnl"], "mnl", "mnl")
        if isinstance(regime := fields.get("regime"), str):
            fields["regime"] = regime.strip().lower()
        with located("mnl."):
            top["mnl"] = Logit(**fields)
    if not top.keys() & {"actions", "sales"}:
        raise InputError(f"actions: at least one is needed; write, for example, {FORMS['actions']}")
    if "sales" in top:
        top["actions"] = _sales(top, top.pop("sales"))
    else:
        top["actions"] = [_action(item, where) for where, item in _items(top, "actions")]
    mender = Mender(normalize, note)
    top["experiments"] = [_experiment(item, where, mender) for where, item in _items(top, "experiments")]
    problem = Problem(**top)
    if note and str(top.get("discount")).endswith("%") and problem.r > 1:
        note(f"discount: each step keeps only {top['discount']} of the payoff. To lose 5% a step, write 0.95")
    return problem


def problem_to_dict(problem: Problem) -> dict[str, Any]:
    """The keys of a file that reads back as this problem. Numbers are exact strings."""
    written: dict[str, Any] = _written(
        {
            "format": FORMAT,
            "name": problem.name,
            "hypotheses": None if problem.hypotheses == HYPOTHESES else problem.hypotheses,
            "prior": problem.prior,
            "r": problem.r,
            "sigma2": problem.sigma2,
            "rate": problem.rate,
            "cost": problem.cost or None,
            "actions": [_action_keys(action) for action in problem.actions],
            "experiments": [_experiment_keys(experiment) for experiment in problem.experiments],
            "mnl": problem.mnl and asdict(problem.mnl),
        }
    )
    return written


@dataclass(frozen=True)
class Mender:
    """Makes sums exact: always when a spreadsheet's last bit spoilt them, and on request when rounding did."""

    normalize: bool
    note: Note | None

    def probabilities(self, values: object, where: str) -> Sequence[Fraction]:
        numbers = unrounded(values, where)
        mass = sum(numbers, Fraction(0))
        if min(numbers) < 0 or not self._mends(mass - 1, f"{where}: the probabilities sum to {brief(mass)}, not 1"):
            return numbers
        return [number / mass for number in numbers]

    def tilt(self, values: object, kernel: Sequence[Fraction], where: str) -> Sequence[Fraction]:
        alpha = rationals(values, where)
        if len(alpha) != len(kernel) or sum(kernel) != 1:
            return alpha
        drift = sum((m * a for m, a in zip(kernel, alpha, strict=True)), Fraction(0))
        if not self._mends(drift, f"{where}: the probabilities kernel·(1 + α) sum to {brief(1 + drift)}, not 1"):
            return alpha
        return [(1 + a) / (1 + drift) - 1 for a in alpha]

    def _mends(self, excess: Fraction, fault: str) -> bool:
        if excess == 0 or abs(excess) > _ROUNDING:
            return False
        if abs(excess) > _LAST_BITS and not self.normalize:
            raise InputError(f'{fault}; write exact fractions such as "1/3", or pass --normalize to rescale them')
        if self.note:
            self.note(f"{fault}; they were rescaled")
        return True


def _action(data: object, where: str) -> Action:
    fields = _table(data, "actions", where)
    with located(f"{where}."):
        make = _form(fields, _ACTION_FORMS)
        return make(**fields)


def _experiment(data: object, where: str, mender: Mender) -> Experiment:
    fields = _table(data, "experiments", where)
    with located(f"{where}."):
        make = _form(fields, _EXPERIMENT_FORMS)
    for key in ("kernel", "q0", "q1"):
        if key in fields:
            fields[key] = mender.probabilities(fields[key], f"{where}.{key}")
    for key in ("alpha0", "alpha1") if "kernel" in fields else ():
        fields[key] = mender.tilt(fields[key], fields["kernel"], f"{where}.{key}")
    names = fields.pop("outcomes", None)
    with located(f"{where}."):
        return make(**fields) if names is None else replace(make(**fields), outcome_names=names)


def _form(fields: dict[str, Any], forms: dict[tuple[str, ...], _Make]) -> _Make:
    """The constructor for the one set of keys that is given."""
    given = [keys for keys in forms if fields.keys() & set(keys)]
    if len(given) > 1:
        first, second = (next(key for key in keys if key in fields) for keys in given[:2])
        raise InputError(
            f"{second}: cannot go with {first}; give {_phrase(given[0])}, or {_phrase(given[1])}, but not both"
        )
    if not given:
        raise InputError(f"{next(iter(forms))[0]}: missing; give {'; or '.join(map(_phrase, forms))}")
    if missing := [key for key in given[0] if key not in fields]:
        raise InputError(f"{missing[0]}: missing; {_phrase(given[0])} go together")
    return forms[given[0]]


def _phrase(keys: tuple[str, ...]) -> str:
    return " and ".join(filter(None, (", ".join(keys[:-1]), keys[-1])))


def _sales(top: dict[str, Any], data: object) -> Sequence[Action]:
    if "actions" in top:
        raise InputError("sales: takes the place of actions; give one or the other")
    if "mnl" not in top:
        raise InputError("sales: needs mnl, which describes the products")
    fields = _table(data, "sales", "sales", required=["rate", "prices"])
    r, _ = clock(top.get("r"), top.get("rate"), top.get("discount"))
    if not r:
        raise InputError("r: must be positive, as sales go on for ever")
    with located("sales."):
        return sales_actions(top["mnl"], r=r, **fields)


def _items(top: dict[str, Any], key: str) -> list[tuple[str, object]]:
    items = top.get(key, [])
    # MATLAB and R write a list of one as the item itself.
    items = [items] if isinstance(items, Mapping) else items
    if not isinstance(items, list | tuple):
        raise InputError(f"{key}: expected a list, got {quoted(items)}; write {FORMS[key]}")
    if len(items) > MAX_ACTIONS:
        raise InputError(f"{key}: {len(items):,} are past the limit of {MAX_ACTIONS:,}")
    return [(f"{key}[{place}]", item) for place, item in enumerate(items, 1)]


def _table(data: object, kind: str, where: str, required: Sequence[str] = ()) -> dict[str, Any]:
    if not isinstance(data, Mapping):
        form = f"; write {FORMS[kind]}" if kind in FORMS else ""
        raise InputError(f"{where or kind}: expected keys with values, got {quoted(data)}{form}")
    fields = {key: value for key, value in data.items() if value is not None}
    if type(fields.get("name")) is int:
        fields["name"] = str(fields["name"])
    if isinstance(names := fields.get("hypotheses"), list):
        fields["hypotheses"] = [str(name) if type(name) is int else name for name in names]
    if missing := [key for key in required if key not in fields]:
        raise InputError(f"{where}.{missing[0]}: missing")
    return fields


def _action_keys(action: Action) -> dict[str, object]:
    keys = ("intercept", "slope") if action.stated_as == "line" else (action.stated_as,)
    return {key: getattr(action, key) for key in ("name", *keys)}


def _experiment_keys(experiment: Experiment) -> dict[str, object]:
    law: dict[str, object]
    if observation := experiment.observation:
        law = {"distribution": observation.kind, **asdict(observation)}
    elif experiment.alpha0 == tuple(-alpha for alpha in experiment.alpha1):
        law = dict(zip(("q0", "q1"), experiment.probabilities(), strict=True))
    else:
        law = {"kernel": experiment.kernel, "alpha0": experiment.alpha0, "alpha1": experiment.alpha1}
    return {"name": experiment.name, **law, "outcomes": experiment.outcome_names or None, "cost": experiment.cost}


def _written(value: object) -> Any:
    if isinstance(value, dict):
        return {key: _written(item) for key, item in value.items() if item not in (None, "", [])}
    if isinstance(value, list | tuple):
        return [_written(item) for item in value]
    if isinstance(value, Real):
        raise InputError("actions: irrational payoffs, as sales with utilities gives, cannot be written out exactly")
    return spell(value) if isinstance(value, Fraction) else value
