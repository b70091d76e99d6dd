from .api.reproduce import reproduce
from .files.pomdp import pomdp_text
from .files.problems import load_problem
from .files.test_files import load_test
from .jobs.assess.work import Assessment, assess
from .jobs.check.work.check import Check, check
from .jobs.conform.work.conform import Conformance, conform
from .jobs.converge.work.converge import converge
from .jobs.converge.work.results import Convergence
from .jobs.decide.work import Decision, decide
from .jobs.derive.work.ledger import Ledger, derive
from .jobs.design.work import Design, design
from .jobs.reproduce.work.study import Reproduction
from .jobs.vectors.work.suite import vectors
from .jobs.verify.work.formulas import CrossCheck, cross_check
from .jobs.verify.work.verification import Verification, verify
from .verdict import Verdict

__all__ = [
    "Assessment",
    "Check",
    "Conformance",
    "Convergence",
    "CrossCheck",
    "Decision",
    "Design",
    "Ledger",
    "Reproduction",
    "Verdict",
    "Verification",
    "assess",
    "check",
    "conform",
    "converge",
    "cross_check",
    "decide",
    "derive",
    "design",
    "load_problem",
    "load_test",
    "pomdp_text",
    "reproduce",
    "vectors",
    "verify",
]
