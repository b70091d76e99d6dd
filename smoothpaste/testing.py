"""For solvers written in Python: an assertion for pytest, and hypothesis strategies. It needs the `testing` extra."""

from smoothpaste._loading import claim_packages

claim_packages()

from verify.testing import *  # noqa: E402, F403
from verify.testing import __all__ as __all__  # noqa: E402
