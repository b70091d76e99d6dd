"""The layout of `--help`: commands under the job that they serve, and examples on lines that can be copied."""

import inspect
import re
from typing import Any

from typer.core import TyperGroup

from verify.cli.commands import GROUPS

_NO_WRAP = "\b\n"  # Click's mark for a paragraph to leave as it is


class GroupedByJob(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for job, names in GROUPS.items():
            with formatter.section(job):
                formatter.write_dl(
                    [(name.ljust(width), self._summary(name)) for name in names if name in self.commands]
                )

    def _summary(self, name: str) -> str:
        return " ".join((self.commands[name].help or "").split("\n\n")[0].split())


def with_examples_apart(docstring: str) -> str:
    """A command's docstring ends with "For example:" and commands, each starting with `smoothpaste`."""
    prose, _, rest = inspect.cleandoc(docstring).partition("For example:")
    examples = [" ".join(example.split()) for example in re.split(r"(?m)^\s*(?=smoothpaste )", rest) if example.strip()]
    return "\n".join([prose.rstrip(), "", f"{_NO_WRAP}For example:", *(f"  {example}" for example in examples)])
