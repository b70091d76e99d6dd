"""The keys of a problem file, and what someone who wrote another one probably meant."""

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any

from numeric.errors import InputError
from numeric.model.rational import rational
from numeric.model.wording import sentences

TOP = "the top level"
KEYS = {
    TOP: (
        *("format", "name", "hypotheses", "prior", "cost", "discount", "r", "rate"),
        *("actions", "experiments", "sigma2", "mnl", "sales"),
    ),
    "actions": ("name", "losses", "payoffs", "intercept", "slope"),
    "experiments": (
        *("name", "cost", "distribution", "theta0", "theta1", "q0", "q1", "outcomes"),
        *("kernel", "alpha0", "alpha1"),
    ),
    "mnl": ("mu", "u0", "u1", "v0", "v1", "regime", "max_display"),
    "sales": ("rate", "prices", "costs", "launch_costs", "fallback", "max_launch"),
}
FORMS = {
    "actions": 'actions = [{ name = "accept", losses = [0, 1] }, { name = "reject", losses = [1, 0] }]',
    "experiments": "experiments = [{ q0 = [0.8, 0.2], q1 = [0.2, 0.8] }]",
}
_MOST_NAMED = 4
_TEST_KEYS = ("alpha", "beta", "ratios", "log_ratios", "boundaries", "min_n", "max_n", "batch", "at_max")

# What textbooks and other programs call our keys.
_OTHER_NAMES = {
    "name": "title label description id",
    "rate": "lambda λ arrival_rate",
    "r": "discount_rate interest interest_rate",
    "discount": "discount_factor rho ρ gamma γ",
    "cost": "c kappa κ price sampling_cost observation_cost sample_cost cost_per_observation cost_per_sample",
    "prior": "pi π pi0 p0 belief start initial_belief delta δ delta0",
    "hypotheses": "states",
    "actions": "decisions",
    "experiments": "tests observation observations",
    "sigma2": "σ2 σ² volatility variance",
    "mu": "μ",
    "losses": "loss risk l0 l1",
    "payoffs": "payoff reward rewards utility utilities value values",
    "distribution": "dist family type kind",
    "theta0": "θ0 f0 h0 null",
    "theta1": "θ1 f1 h1 alternative",
}
_OBSERVED = 'experiments = [{ distribution = "bernoulli", theta0 = 0.1, theta1 = 0.3 }]'
_ADVICE = {
    "actions": {
        "cost costs": "what an action costs under each hypothesis is its losses, as losses = [0, 1]",
    },
    "experiments": {
        "mean sd p n a b mu sigma": "parameters go inside theta0 and theta1, as theta0 = { mean = 0, sd = 1 }",
        "p0 p1": 'write distribution = "bernoulli" with theta0 and theta1, or the lists q0 and q1',
        "theta2 q2 h2": "there are two hypotheses, which count from 0: theta0 and theta1, or q0 and q1",
        "accuracy sensitivity specificity": "give each outcome's chance, as q0 = [0.85, 0.15] and q1 = [0.15, 0.85]",
    },
    TOP: {
        "k": "the member k is not part of a problem; pass --k to iterate",
        "digits at tol": "it is not part of a problem; pass it as a flag of the command",
        "sigma σ": "did you mean sigma2? That is σ², the square",
        "drift noise": "a drift of ±μ with the noise s makes sigma2 = (2μ/s)²",
        "p1 mu0 mu1 mean sd": f"an observation's parameters go in experiments, as {_OBSERVED}",
        "horizon": "a problem has no horizon; a test file can end at max_n",
        " ".join(_TEST_KEYS): "it belongs in a test file, for assess and design; a problem has losses instead",
    },
}


def is_test_file(data: object) -> bool:
    if not isinstance(data, Mapping) or data.keys() & {"actions", "sales", "experiments", "sigma2", "mnl"}:
        return False
    return bool(data.keys() & {"distribution", "q0", *_TEST_KEYS})


def refuse_unknown_keys(data: Mapping[Any, Any]) -> None:
    """Name several at once, so that one round of editing mends them."""
    faults: dict[str, str] = {}
    for where, kind, table in _tables(data):
        for key in (key for key in table if key not in KEYS[kind]):
            hint = _hint(str(key), table, kind)
            faults.setdefault(hint, f"{where}{str(key)[:60]}: unknown key; {hint}")
            if len(faults) == _MOST_NAMED:
                raise InputError(sentences(faults.values()))
    if faults:
        raise InputError(sentences(faults.values()))


def _tables(data: Mapping[Any, Any]) -> Iterator[tuple[str, str, Mapping[Any, Any]]]:
    yield "", TOP, data
    for kind in (kind for kind in KEYS if kind in data):
        items = data[kind] if isinstance(data[kind], list | tuple) else [data[kind]]
        for place, item in enumerate(items, 1):
            if isinstance(item, Mapping):
                yield f"{kind}[{place}]." if kind in FORMS else f"{kind}.", kind, item


def _hint(key: str, table: Mapping[Any, Any], kind: str) -> str:
    """What to do about this unknown key in a table of this kind. Its neighbours may tell what it means."""
    plain, value = re.sub(r"[\s-]+", "_", key[:60].strip().lower()), table.get(key)
    if kind == TOP and plain in ("beta", "β", "delta", "δ") and "alpha" not in table and _is_near_one(value):
        return "if it is the discount factor, write discount"
    if plain == "p0" and "p1" in table:
        plain = "p1"
    if plain in ("rate", "lambda", "alpha", "beta") and kind == "experiments" and "distribution" in table:
        plain = "mean"
    for words, advice in _ADVICE.get(kind, {}).items():
        if plain in words.split():
            return advice
    if plain == "costs" and "cost" in KEYS[kind]:
        return "did you mean cost? Each experiment may have its own"
    meant = next((ours for ours, others in _OTHER_NAMES.items() if plain in others.split()), plain)
    if meant in KEYS[kind]:
        return f"did you mean {meant}?"
    if home := next((other for other, keys in KEYS.items() if meant in keys), None):
        where = "at the top level, above any [table]" if home == TOP else f"in {home}"
        if home in FORMS:
            where += f", as {_OBSERVED if meant in ('distribution', 'theta0', 'theta1') else FORMS[home]}"
        return f"it belongs {where}" if meant == key or home in FORMS else f"did you mean {meant}? That belongs {where}"
    if close := get_close_matches(plain, KEYS[kind], n=1, cutoff=0.7):
        return f"did you mean {close[0]}?"
    if kind == "experiments" and "distribution" in table and not table.keys() & {"theta0", "theta1"}:
        return "the parameters are theta0 and theta1, whatever the hypotheses are named"
    if kind in FORMS and isinstance(value, Mapping | list) and not table.keys() & set(KEYS[kind]):
        return f"{kind} is a list, and a name goes inside its item, as {FORMS[kind]}"
    if kind == TOP and isinstance(value, Mapping) and value.keys() & set(KEYS[TOP]):
        return "its keys belong at the top level, under no [table]"
    return f"the keys here are {', '.join(KEYS[kind])}"


def _is_near_one(value: object) -> bool:
    try:
        return 0.5 < rational(value, "") <= 1
    except InputError:
        return False
