import inspect
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest

import numeric
import smoothpaste
import smoothpaste.testing
import symbolic
import verify
import verify.testing

TOML = "r = 1\nrate = 9\nactions = [{intercept = 4, slope = -5}, {intercept = 0, slope = 3}]\n"
TOML += "experiments = [{q0 = [0.7, 0.3], q1 = [0.4, 0.6]}]\n"
KEYS = {
    "r": 1,
    "rate": 9,
    "actions": [{"intercept": 4, "slope": -5}, {"intercept": 0, "slope": 3}],
    "experiments": [{"q0": (0.7, 0.3), "q1": [Fraction(2, 5), "0.6"]}],
}
USE = "import smoothpaste; print(smoothpaste.solve('figure3', at=[0]).points[0].value.exact)"


def python(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, encoding="utf-8")


def test_every_public_name_is_offered():
    homes = {name: package for package in (symbolic, numeric, verify) for name in package.__all__}
    assert smoothpaste.__all__ == dir(smoothpaste) == sorted(homes)
    for name, package in homes.items():
        assert inspect.unwrap(getattr(smoothpaste, name)) is inspect.unwrap(getattr(package, name))
    assert smoothpaste.testing.assert_conforms is verify.testing.assert_conforms
    with pytest.raises(AttributeError, match="no attribute 'slove'"):
        _ = smoothpaste.slove


def test_whatever_takes_a_problem_loads_it():
    functions = [value for name in smoothpaste.__all__ if inspect.isfunction(value := getattr(smoothpaste, name))]
    jobs = [job for job in functions if next(iter(inspect.signature(job).parameters), "") == "problem"]
    assert len(jobs) >= 9
    for job in jobs:
        with pytest.raises(smoothpaste.InputError, match="did you mean example2"):
            job(
                "exampel2",
                *[None] * sum(p.default is p.empty for p in [*inspect.signature(job).parameters.values()][1:]),
            )
        assert pickle.loads(pickle.dumps(job)) is job


def test_a_path_a_name_and_a_dict_are_the_same_problem(tmp_path):
    path = tmp_path / "my.toml"
    path.write_text(TOML)
    expected = numeric.Problem(
        r=1,
        rate=9,
        actions=[numeric.Action(4, -5), numeric.Action(0, 3)],
        experiments=[numeric.Experiment.from_probabilities(["0.7", "0.3"], ["0.4", "0.6"])],
    )
    for source in (path, str(path), KEYS, expected):
        assert smoothpaste.solve(problem=source, digits=5).problem == expected
    assert len(smoothpaste.solve("figure4", digits=5).problem.actions) == 4
    with pytest.raises(smoothpaste.InputError, match="a path, an example's name or a dict, got int"):
        smoothpaste.solve(3)


def test_names_are_loaded_on_first_use(tmp_path):
    loaded = "print([name for name in ('numeric', 'sympy', 'scipy', 'matplotlib') if name in sys.modules])"
    done = python(tmp_path, "-c", f"import sys, smoothpaste; {loaded}; {USE}; {loaded}")
    assert done.stdout.splitlines() == ["[]", "4", "['numeric']"]


@pytest.mark.parametrize("name", ["verify", "numeric"])
def test_beside_a_users_file_of_the_same_name(tmp_path, name):
    theirs = tmp_path / f"{name}.py"
    theirs.write_text("mine = True\n")
    command = python(tmp_path, "-m", "smoothpaste", "solve", "figure3")
    assert (command.returncode, command.stderr) == (0, "")

    unused = python(tmp_path, "-c", USE)
    assert unused.stdout == "4\n"
    assert f"{theirs} has the same name as smoothpaste's package" in unused.stderr

    imported = python(tmp_path, "-c", f"import {name}; {USE}")
    assert imported.stderr.splitlines()[-1].startswith(f"ImportError: {theirs} has the same name")

    theirs.write_text(USE)
    running = python(tmp_path, theirs)
    assert (running.stdout, running.stderr) == ("4\n", "")
