"""The approach of the discrete problem to its limit, as JSON and as a document."""

from verify.jobs.converge.view.blocks import as_blocks, summary_blocks
from verify.jobs.converge.view.data import as_json

__all__ = ["as_blocks", "as_json", "summary_blocks"]
