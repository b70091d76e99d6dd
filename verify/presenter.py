"""Results in a notebook. `numeric.display` finds this module through the package's entry point."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from numeric.errors import InputError
from verify.report.document import Block, pictures

# By name, so that showing one result does not import every solver.
_VIEWS = {
    "Advice": "decide.view.advice",
    "Assessment": "assess.view",
    "Check": "check.view.check",
    "Conformance": "conform.view",
    "Convergence": "converge.view",
    "Decision": "decide.view.decision",
    "Design": "design.view",
    "DiscreteSolution": "iterate.view.optimal",
    "Evaluation": "solve.view:evaluation_blocks",
    "Interval": "solve.view:record_blocks",
    "Ledger": "derive.view.blocks",
    "Pairs": "solve.view:pairs_blocks",
    "Point": "solve.view:record_blocks",
    "PolicyValue": "iterate.view.policy",
    "Problem": "solve.view:problem_blocks",
    "Reproduction": "reproduce.view",
    "Solution": "solve.view",
    "Verification": "verify.view",
}


def as_html(result: object) -> str:
    from verify.report import html

    return html.fragment(_blocks(result))


def plot(result: object, axes: Any) -> Any:
    from verify.report.pictures import draw_on

    picture = next(pictures(_blocks(result)), None)
    if picture is None:
        raise InputError(f"this {type(result).__name__} has nothing to draw")
    return draw_on(picture, axes)


def _blocks(result: object) -> Sequence[Block]:
    view = next(_VIEWS[kind.__name__] for kind in type(result).__mro__ if kind.__name__ in _VIEWS)
    module, _, function = view.partition(":")
    blocks: Sequence[Block] = getattr(import_module(f"verify.jobs.{module}"), function or "as_blocks")(result)
    return blocks
