"""smoothpaste example"""

from typing import Annotated

import typer

from verify.cli.options import JsonOption
from verify.cli.output import finish
from verify.files.problem_keys import problem_to_dict
from verify.files.problems import example_names, example_paths, example_text, load_example, read_keys
from verify.files.test_files import keys_of, load_test
from verify.report.document import Block, Heading, Table


def command(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The example to print.")] = None,
    as_json: JsonOption = False,
) -> None:
    """List the bundled problem files and test files, or print one.

    Each explains its keys in comments, so it is a good start for a file of your own. For example:
    smoothpaste example wald > my.toml
    """
    if name is None:
        tests = {example: read_keys(path)["name"] for example, path in example_paths().items()}
        problems = {example: tests.pop(example) for example in example_names()}
        blocks: list[Block] = [
            Heading("Problems, for solve, iterate and check"),
            Table(["", ""], list(problems.items())),
            Heading("Tests, for assess, design and decide"),
            Table(["", ""], list(tests.items())),
        ]
        finish(lambda: blocks, lambda: {"examples": problems, "tests": tests}, as_json=as_json)
    text = example_text(name)
    if as_json:
        is_problem = name in example_names()
        keys = problem_to_dict(load_example(name)) if is_problem else keys_of(load_test(example_paths()[name]))
        finish(list, lambda: keys, as_json=True)
    print(text, end="")
