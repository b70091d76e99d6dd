"""The keys of a problem file, and what someone who wrote another one probably meant."""

import re
from collections.abc import Mapping
from difflib import get_close_matches

from numeric.errors import InputError
from numeric.model.rational import rational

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
_TEST_KEYS = ("alpha", "beta", "ratios", "log_ratios", "boundaries", "min_n", "max_n", "batch", "at_max")

# What textbooks and other programs call our keys.
_OTHER_NAMES = {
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
_ADVICE = {
    "actions": {
        "cost costs": "what an action costs under each hypothesis is its losses, as losses = [0, 1]",
    },
    "experiments": {
        "mean sd p n a b mu sigma": "parameters go inside theta0 and theta1, as theta0 = { mean = 0, sd = 1 }",
        "p0 p1": 'write distribution = "bernoulli" with theta0 and theta1, or the lists q0 and q1',
        "accuracy sensitivity specificity": "give each outcome's chance, as q0 = [0.85, 0.15] and q1 = [0.15, 0.85]",
    },
    TOP: {
        "k": "the member k is not part of a problem; pass --k to iterate",
        "horizon": "a problem has no horizon; a test file can end at max_n",
        " ".join(_TEST_KEYS): "it belongs in a test file, for assess and design; a problem has losses instead",
    },
}


def is_test_file(data: object) -> bool:
    if not isinstance(data, Mapping) or data.keys() & {"actions", "sales", "experiments", "sigma2", "mnl"}:
        return False
    return bool(data.keys() & {"distribution", "q0", *_TEST_KEYS})


def key_hint(key: str, value: object, kind: str) -> str:
    """What to do about this unknown key in a table of this kind."""
    plain = re.sub(r"[\s-]+", "_", key[:60].strip().lower())
    if kind == TOP and plain in ("beta", "β", "delta", "δ") and _is_near_one(value):
        return "if it is the discount factor, write discount"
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
        return f"it belongs {where}" if meant == key else f"did you mean {meant}? That belongs {where}"
    close = get_close_matches(plain, KEYS[kind], n=1, cutoff=0.6)
    return f"did you mean {close[0]}?" if close else f"the keys here are {', '.join(KEYS[kind])}"


def _is_near_one(value: object) -> bool:
    try:
        return 0.5 < rational(value, "") <= 1
    except InputError:
        return False
