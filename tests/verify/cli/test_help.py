import re
import shlex

import pytest
import typer

from verify.cli.app import build
from verify.cli.commands import COMMANDS, GROUPS
from verify.cli.help import with_examples_apart


def test_commands_stand_under_their_jobs_with_whole_summaries(run):
    shown = run("--help").out
    for job, names in GROUPS.items():
        section = shown.split(f"{job}:\n")[1].split("\n\n")[0]
        assert tuple(re.findall(r"^  (\w+) ", section, re.MULTILINE)) == names
        assert "..." not in section


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_an_example_that_uses_its_own_flags(run, name):
    examples = re.findall(rf"^    smoothpaste {name}\b(.*)", run(name, "--help").out, re.MULTILINE)
    assert examples
    flags = {flag for option in typer.main.get_command(build([name])).commands[name].params for flag in option.opts}
    for example in examples:
        assert {word for word in shlex.split(example.split(" -- ")[0]) if word.startswith("--")} <= flags


def test_an_example_is_one_line_however_the_docstring_wraps_it():
    text = "Do it.\n\n    Well. For example: smoothpaste solve a\n    --at 0.5\n    smoothpaste solve b\n    "
    assert with_examples_apart(text).endswith("For example:\n  smoothpaste solve a --at 0.5\n  smoothpaste solve b")
