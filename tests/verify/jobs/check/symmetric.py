"""A problem that can be solved by hand: pay 1 − δ or δ, with r = σ² = 1, so V = c·((1−δ)²/δ + δ²/(1−δ)) between."""

from scipy.optimize import brentq

from verify.files.problems import load_problem

KEYS = {
    "r": 1,
    "rate": "6.25",
    "hypotheses": ["hit", "flop"],
    "actions": [{"name": "drop", "payoffs": [0, 1]}, {"name": "print", "payoffs": [1, 0]}],
    "experiments": [
        {"name": "glance", "q0": ["0.55", "0.45"], "q1": ["0.45", "0.55"]},
        {"name": "read", "q0": ["0.6", "0.4"], "q1": ["0.4", "0.6"]},
    ],
}
PROBLEM = load_problem(KEYS)


def _curve(belief):
    return (1 - belief) ** 2 / belief + belief**2 / (1 - belief)


UPPER = brentq(lambda b: b * (1 / (1 - b) ** 2 - 1 / b**2) - _curve(b), 0.5, 0.9, xtol=1e-15)
LOWER = 1 - UPPER
BELIEFS = [0.1, 0.25, 0.42, 0.46, 0.5, 0.55, 0.59, 0.7, 0.9]


def continues(belief):
    return LOWER < belief < UPPER


def value(belief):
    return UPPER * _curve(belief) / _curve(UPPER) if continues(belief) else max(belief, 1 - belief)


def action(belief):
    return "print" if belief > 0.5 else "drop"


def decision(belief):
    return "continue" if continues(belief) else action(belief)


def table(**columns):
    """CSV of the beliefs, the right values, and further columns, each a function of the belief or a constant."""
    columns = {"delta": float, "V": lambda belief: f"{value(belief):.10g}"} | columns
    columns = {name: column for name, column in columns.items() if column is not None}
    rows = ([str(column(b) if callable(column) else column) for column in columns.values()] for b in BELIEFS)
    return "".join(",".join(row) + "\n" for row in (columns, *rows))
