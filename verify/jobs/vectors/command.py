"""smoothpaste vectors"""

from pathlib import Path
from typing import Annotated

import typer

from verify.cli.judging import CaseKindOption
from verify.cli.options import DigitsOption
from verify.cli.output import note, progress
from verify.files.output import check_writable, write_whole


def command(
    kind: CaseKindOption = None,
    digits: DigitsOption = 30,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write here, not to standard output.")] = None,
    schema: Annotated[bool, typer.Option("--schema", help="Write the vectors' JSON Schema instead.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="The output is JSON with or without this.")] = False,
) -> None:
    """Write the test vectors: problems with their answers, as JSON for any language.

    For example: smoothpaste vectors --digits 50 --out vectors.json
    """
    from verify.jobs.vectors.work.suite import SCHEMA, vectors, vectors_text

    if out:
        check_writable(out)
    with progress() as step:
        suite = None if schema else vectors(kind=kind, digits=digits, progress=step)
    text = vectors_text(suite) if suite else SCHEMA.read_text(encoding="utf-8")
    if out:
        write_whole(out, text)
        note(f"wrote {out}")
    else:
        print(text, end="")
