"""smoothpaste example"""

from typing import Annotated

import typer

from verify.cli.options import JsonOption
from verify.cli.output import finish
from verify.files.problem_keys import problem_to_dict
from verify.files.problems import example_names, example_text, load_example
from verify.report.document import Table


def command(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The example to print.")] = None,
    as_json: JsonOption = False,
) -> None:
    """List the bundled problem files, or print one.

    To start a problem of your own: smoothpaste example figure3 > my.toml
    """
    if name is None:
        titles = {example: load_example(example).name for example in example_names()}
        finish(
            lambda: [Table(["example", "problem"], list(titles.items()))], lambda: {"examples": titles}, as_json=as_json
        )
    if as_json:
        finish(list, lambda: problem_to_dict(load_example(name)), as_json=True)
    print(example_text(name), end="")
