"""What a program can rely on: names, signatures, attributes, flags and JSON fields, as flat sets of facts.

At each release, run this file with the Python that has it installed, from an empty folder:

    python surface.py PATH/TO/docs > VERSION.json

Attributes count only where that release's manual names them. Never remake the file of a past release.
"""

import contextlib
import dataclasses
import functools
import inspect
import io
import json
import re
import shlex
import sys
from importlib import import_module
from pathlib import Path

import typer

PACKAGES = ("symbolic", "numeric", "verify", "verify.testing", "smoothpaste")
FILES = {
    "good.csv": "belief,value\n0,4\n1,3\n",
    "bad.csv": "belief,value,decision\n0.05,3.75,continue\n0.5,1.5,stop\n0.6,1.8,stop\n",
    "data.csv": "x\n0\n1\n1\n0\n1\n",
    "wald.toml": 'distribution = "bernoulli"\ntheta0 = 0.1\ntheta1 = 0.3\nalpha = 0.05\nbeta = 0.1\n',
    "cost.toml": "cost = 0.01\nactions = [{ losses = [0, 1] }, { losses = [1, 0] }]\n"
    'experiments = [{ distribution = "bernoulli", theta0 = 0.1, theta1 = 0.3 }]\n',
    "constant.py": "import json, sys\nfor line in sys.stdin:\n"
    "    print(json.dumps({'id': json.loads(line)['id'], 'intervals': [], 'points': []}), flush=True)\n",
    "unsupported.py": "import json, sys\nfor line in sys.stdin:\n"
    "    print(json.dumps({'id': json.loads(line)['id'], 'unsupported': True}), flush=True)\n",
}
COMMANDS = (
    "verify figure3 --k 1 --k 10 --k 100 --k 1000 --at 0.5",
    "derive exponent pair-count-as-printed",
    "solve figure4 --at 0.5 --at 0.01 --pairs",
    "solve crowdvote --at 0.5",
    "iterate example2 --at 0.5 --at 0.01",
    "iterate example2 --at 0.5 --k 1000 --tol 1e-4 --method policy-iteration",
    "iterate example2 --at 0.5 --k 100000000 --tol 1e-2",
    "iterate example2 --at 0.5 --horizon 3",
    "iterate example2 --at 0.5 --method value-iteration --tol 1e-3 --runs 100",
    "iterate example2 --at 0.5 --policy max-volatility --tol 1e-3 --runs 100",
    "converge example2 --k 1 --k 10 --k 100 --k 1000 --at 0.5",
    "check figure3 good.csv --against diffusion",
    "check figure3 bad.csv",
    "check example2 bad.csv --against discrete --k 1 --horizon 2",
    "conform --kind diffusion --grade ordinary -- PYTHON constant.py",
    "conform --allow-unsupported -- PYTHON unsupported.py",
    "vectors",
    "reproduce",
    "reproduce figure3",
    "example",
    "example figure3",
    "solve cost.toml --at 0.5",
    "solve cost.toml --sweep cost=0.01:0.02:2",
    "iterate cost.toml --at 0.5",
    "assess wald.toml",
    "assess wald.toml --observed data.csv",
    "design wald.toml",
    "decide wald.toml data.csv",
    "decide cost.toml data.csv",
)


def signatures():
    """For each public function and class, its parameters as (name, kind, whether it is needed)."""
    found = {}
    for package in map(import_module, PACKAGES):
        for name in package.__all__:
            value = getattr(package, name)
            found[f"{package.__name__}.{name}"] = _parameters(value) if _is_called(value) else None
            for method, member in inspect.getmembers(value) if inspect.isclass(value) else ():
                if not method.startswith("_") and (inspect.isfunction(member) or inspect.ismethod(member)):
                    found[f"{package.__name__}.{name}.{method}"] = _parameters(member)
    return found


def _is_called(value):
    """Users call functions and build the model. They do not build results."""
    built = ("Problem", "Action", "Experiment", "Logit", "SequentialTest")
    return inspect.isfunction(value) or getattr(value, "__name__", "") in built


def _parameters(value):
    return [[p.name, p.kind.name, p.default is p.empty] for p in inspect.signature(value).parameters.values()]


def flags():
    from verify.cli.app import build

    return {
        f"{name} {flag}"
        for name, command in typer.main.get_command(build()).commands.items()
        for parameter in command.params
        for flag in parameter.opts
        if flag.startswith("-")
    }


def json_fields(command):
    """Each field's path and type. A null says nothing about the type."""
    from verify.cli.app import main

    _write_files()
    name, *rest = (sys.executable if word == "PYTHON" else word for word in shlex.split(command))
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main([name, "--json", *rest])
    return set(_fields(json.loads(out.getvalue()), ""))


def _fields(value, path):
    yield path
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _fields(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from _fields(inner, f"{path}[]")
    elif value is not None:
        yield f"{path}: {type(value).__name__}"


@functools.cache
def results():
    import numeric
    import symbolic
    import verify

    _write_files()
    problem, test = verify.load_problem("example2"), verify.load_test("wald.toml")
    solution = numeric.solve(problem, at=["1/2"])
    found = [
        verify.load_problem("crowdvote").mnl,
        solution,
        numeric.evaluate(solution, [0.5]),
        numeric.iterate(problem, at=["1/2"]),
        numeric.evaluate_policy(problem, "max-volatility", at=["1/2"], tol="1e-3", runs=100),
        verify.verify(verify.load_problem("figure3"), at=["1/2"], ks=[1, 10, 100, 1000]),
        verify.check(problem, "bad.csv"),
        verify.conform([sys.executable, "constant.py"], kind="diffusion", grade="ordinary"),
        verify.reproduce("figure3"),
        symbolic.check_candidate(1, import_module("sympy").Symbol("x"), r=1, sigma2=1),
        verify.assess(test),
        verify.design(test),
        verify.decide(test, [0, 1, 1]),
        verify.decide(verify.load_problem("cost.toml"), [0, 1, 1]),
    ]
    return {type(result).__name__: result for result in found}


def attributes(value, path, words, depth=4):
    """The paths to a result's attributes, and to those of the records in it, whose names are among `words`."""
    if isinstance(value, tuple | list):
        return {found for inner in value[:3] for found in attributes(inner, f"{path}[]", words, depth)}
    if not depth or not (dataclasses.is_dataclass(value) or type(value).__module__.startswith(PACKAGES)):
        return set()
    found = set()
    for name in words.intersection(dir(value)) if not isinstance(value, str | int) else ():
        with contextlib.suppress(ValueError, ArithmeticError):
            found |= {f"{path}.{name}", *attributes(getattr(value, name), f"{path}.{name}", words, depth - 1)}
    return found


def _write_files():
    for name, text in FILES.items():
        Path(name).write_text(text)


if __name__ == "__main__":
    manual = "".join(page.read_text("utf-8") for page in Path(sys.argv[1]).rglob("*.md"))
    named = set(re.findall(r"\b[A-Za-z]\w*", " ".join(re.findall(r"```python.*?```|`[^`\n]+`", manual, re.DOTALL))))
    surface = {
        "signatures": {name: value for name, value in signatures().items() if name.rpartition(".")[2] in named},
        "flags": sorted(flags()),
        "json": {command: sorted(json_fields(command)) for command in COMMANDS},
        "attributes": {name: sorted(attributes(result, name, named)) for name, result in results().items()},
    }
    print(json.dumps(surface, indent=0))
