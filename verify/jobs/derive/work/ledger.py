"""Run the ledger: settle each claim, try its algebra again at random points, and gather its numeric evidence."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

from numeric.display import Result
from numeric.errors import Undecided
from numeric.model.actions import envelope
from numeric.model.problem import Problem
from numeric.model.real import Number
from numeric.model.wording import listing
from numeric.progress import Progress
from symbolic.claim import Claim, Note, Status
from symbolic.finding import Finding, settle
from symbolic.ledger import CLAIMS
from symbolic.notes import NOTES
from verify.jobs.derive.work.evidence.spot_checks import spot_check
from verify.jobs.derive.work.search import claims_named
from verify.verdict import Verdict


@dataclass(frozen=True, repr=False)
class Ledger(Result):
    """The findings of one run, and the notes that go with them. `whole` tells that no claims were picked by name."""

    claims: tuple[Finding, ...]
    notes: tuple[Note, ...]
    whole: bool

    @property
    def verdict(self) -> Verdict:
        """A pass if every claim came out as the ledger records it. An unknown one leaves it undecided."""
        if not self.claims or any(finding.status is Status.UNKNOWN for finding in self.claims):
            return Verdict.UNDECIDED
        return Verdict.PASS if all(found.status is found.claim.recorded for found in self.claims) else Verdict.FAIL

    def __getitem__(self, claim_id: str) -> Finding:
        return {finding.id: finding for finding in self.claims}[claim_id]

    def __repr__(self) -> str:
        counts = Counter(finding.status for finding in self.claims)
        tally = ", ".join(f"{status}: {counts[status]}" for status in Status if counts[status])
        names = f"all {len(self.claims)} claims" if self.whole else listing([finding.id for finding in self.claims])
        return f"Ledger({self.verdict}; {tally}; {names})"


def derive(names: Iterable[str] | str = (), *, progress: Progress | None = None) -> Ledger:
    """Settle the claims named, or all of them.

    A name is a claim's id, a place in the paper such as "Proposition 10" or "(14)", or a topic such as "smooth
    pasting". A refuted claim and its correction always come together.
    """
    asked = [claim for name in ([names] if isinstance(names, str) else names) for claim in claims_named(name)]
    shown = list(dict.fromkeys([each for claim in asked for each in (claim, *_twins(claim))] or CLAIMS))
    needed = _with_prerequisites(shown)
    found: dict[str, Finding] = {}
    for place, name in enumerate(needed, 1):
        if progress:
            progress(f"Claim {place} of {len(needed)}: {name}")
        found[name] = _judge(CLAIMS[name], [found[used] for used in CLAIMS[name].uses])
    notes = tuple(note for note in NOTES if note.claim in shown)
    return Ledger(tuple(found[name] for name in shown), notes, whole=not asked)


def claims_for(problem: Problem) -> tuple[str, ...]:
    """The ids of the claims whose formulas give this problem's solution, and the bounds on its members.

    None of them needs a numeric trial.
    """
    if problem.r:
        names = ["exponent", "ode-solution", "pasting-constants", "threshold-equation"]
        names += ["one-sided-regions"] * (_least_end_payoff(problem) <= 0) + ["running-cost"] * problem.has_cost
    else:
        names = ["undiscounted-solution", "undiscounted-constants", "undiscounted-root"]
    names.append("exit-time")
    if not problem.rate:
        return tuple(names)
    names.append("volatility")
    names += sorted(
        {f"fisher-{law.kind}" for each in problem.experiments if (law := each.observation) and not each.kernel}
    )
    if problem.mnl:
        names.append("noisy-preferences" if problem.mnl.regime == "noisy" else "indistinguishable-hypotheses")
    if all(each.outcomes for each in problem.experiments):
        names += ["exponent-limit", "upper-bound", "lower-bound"] if problem.r else ["undiscounted-bounds"]
    return tuple(names)


def errata_for(problem: Problem) -> tuple[Finding, ...]:
    """The refuted claims that would mislead someone who solved this problem from the printed text."""
    best = _best_payoffs(problem)
    pairs = list(pairwise(best)) or [(best[0], best[0])]
    ends = [end for left, right in pairs for end in (left[0], right[1])]
    kinks = [left[0] * right[1] < right[0] * left[1] for left, right in pairs]
    regime = problem.mnl.regime if problem.mnl else None
    bearing = {
        "stopping-operator-as-printed": True,
        "two-actions-as-printed": problem.r > 0 and _least_end_payoff(problem) == 0,
        "payoff-sign-as-printed": problem.r > 0 and (any(kinks) or any(end < 0 for end in ends)),
        "seller-discount-as-printed": regime is not None,
        "interval-sets-as-printed": regime == "noisy",
        "indistinguishable-hypotheses-as-printed": regime == "indistinguishable",
    }
    names = [name for name, bears in bearing.items() if bears]
    return tuple(map(derive(names).__getitem__, names))


def _best_payoffs(problem: Problem) -> list[tuple[Number, Number]]:
    """At δ = 0 and δ = 1, for each action that is somewhere the best, above the worth of never stopping."""
    never = problem.never_value() or 0
    return [(action.at_zero - never, action.at_one - never) for action in envelope(problem.actions).best]


def _least_end_payoff(problem: Problem) -> Number:
    best = _best_payoffs(problem)
    return min(best[0][0], best[-1][1])


def _judge(claim: Claim, used: list[Finding]) -> Finding:
    evidence = None
    if claim.leans_on:
        # The trials need NumPy and SciPy, for which algebra alone should not wait.
        from verify.jobs.derive.work.evidence.trials import TRIALS

        try:
            trial = TRIALS[claim.id]()
        except Undecided as error:
            return replace(settle(claim, used), reason=f"Its numeric trial was undecided: {error}")
        if not trial.agrees:
            return replace(settle(claim, used), reason=f"Its numeric trial went against it. {trial.report}")
        evidence = trial.report
    finding = settle(claim, used, evidence=evidence)
    for check in finding.checks:
        if check.certified and not spot_check(check):
            reason = f"{check.formula} was certified by SymPy, but fails at a random point."
            return replace(finding, status=Status.UNKNOWN, counterexample=None, reason=reason)
    return finding


def _twins(name: str) -> list[str]:
    erratum = CLAIMS[name].erratum
    if erratum:
        return [erratum.correction]
    return [claim.id for claim in CLAIMS.beside(name).values() if claim.erratum and claim.erratum.correction == name]


def _with_prerequisites(names: Iterable[str]) -> list[str]:
    """The claims, each after those that it uses."""
    return list(dict.fromkeys(each for name in names for each in [*_with_prerequisites(CLAIMS[name].uses), name]))
