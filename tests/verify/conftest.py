"""Right and wrong results come from the example adapter, which shares no code with the solvers under test."""

import types
from pathlib import Path

import pytest

from verify.files.problem_keys import problem_to_dict

ADAPTER = Path(__file__).parents[2] / "examples" / "adapter.py"
# Each known mistake, made as a user would make it: by a slip in the source.
SLIPS = {
    "sigma-for-sigma2": [('float(problem["r"]) / sigma2', 'float(problem["r"]) / sqrt(sigma2)')],
    "lost-half": [("1 + 8 * float", "1 + 4 * float")],
    "swapped-belief": [('[float(belief) for belief in case["at"]]', '[1 - float(belief) for belief in case["at"]]'),
                       ('"lower": to_belief(low), "upper": to_belief(high)} for low, high, _ in intervals',
                        '"lower": to_belief(-high), "upper": to_belief(-low)} for low, high, _ in intervals[::-1]')],
    "rate-left-out": [('float(problem["rate"]) * max', "max")],
    "rate-counted-twice": [('float(problem["rate"]) * max', 'float(problem["rate"]) ** 2 * max')],
    "mu-left-out": [("mu * (b - a))", "b - a)")],
    "one-sided-missed": [(" if action[0] < 0 else []", "[:0]"), (" if last[1] < 0 else []", "[:0]")],
    "adjacent-pairs-only": [(
        "intervals = continuation([action for action in actions if max(action) > 0], gamma)",
        "best = list(dict.fromkeys(max(actions, key=lambda a: a[0] * (999 - i) + a[1] * i) for i in range(1000)))\n"
        "    ends = [i for i in continuation([a for a in actions if max(a) > 0], gamma) if inf in (-i[0], i[1])]\n"
        "    pairs = [[a for a in pair if max(a) > 0] for pair in zip(best, best[1:])]\n"
        "    intervals = sorted(ends + [i for p in pairs for i in continuation(p, gamma) if inf not in (-i[0], i[1])])",
    )],
    "shifted-payoffs": [
        ('    if case["kind"] == "discrete"', "    shift = max(0, -min(map(min, actions)))\n"
         '    actions = [(a + shift, b + shift) for a, b in actions]\n    if case["kind"] == "discrete"'),
        ("[point(actions, intervals, gamma, sigma2, belief) for",
         '[{"value": point(actions, intervals, gamma, sigma2, belief)["value"] - shift} for'),
    ],
}  # fmt: skip


def adapter_source(*slips):
    source = ADAPTER.read_text(encoding="utf-8")
    for slip in slips:
        for old, new in SLIPS[slip] if isinstance(slip, str) else [slip]:
            assert old in source
            source = source.replace(old, new)
    return source


@pytest.fixture
def source_with():
    return adapter_source


@pytest.fixture
def solver_with():
    def build(*slips):
        module = types.ModuleType("adapter")
        exec(adapter_source(*slips), vars(module))
        return module.answer

    return build


@pytest.fixture
def answer(solver_with):
    """The adapter's answer to a diffusion problem, with each point's belief."""

    def solved(problem, beliefs, *slips):
        found = solver_with(*slips)({"kind": "diffusion", "problem": problem_to_dict(problem), "at": beliefs})
        return found | {"points": [{"belief": b, **p} for b, p in zip(beliefs, found["points"], strict=True)]}

    return solved


@pytest.fixture
def save(tmp_path):
    """Save rows as CSV, or text as it is."""

    def saved(content, header="belief,value", name="results.csv"):
        if not isinstance(content, str):
            content = "\n".join([header, *(",".join(map(str, row)) for row in content)]) + "\n"
        (tmp_path / name).write_text(content, encoding="utf-8")
        return tmp_path / name

    return saved
