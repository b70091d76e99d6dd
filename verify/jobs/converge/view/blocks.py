"""The document: a heading for each belief, or a summary of about a dozen lines."""

from typing import TYPE_CHECKING

from numeric.model.problem import HYPOTHESES
from numeric.model.rational import brief
from verify.jobs.converge.view import evidence, proof
from verify.jobs.converge.work.results import PROOF, Convergence
from verify.report.document import Block, Heading, Outcome, Picture, Text
from verify.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_IN_SUMMARY = 3  # beliefs


def as_blocks(result: Convergence) -> list[Block]:
    problem, route = result.problem, proof if result.basis == PROOF else evidence
    whose, sigma2 = "the claimed" if result.claimed else "its", result.diffusion.sigma2.glance
    sentences = [f"The discrete problem as k grows, beside {whose} limit, the diffusion with σ² = {sigma2}."]
    sentences += [f"A belief is the probability of {problem.hypotheses[0]}."] * (problem.hypotheses != HYPOTHESES)
    sentences += [*_notes(result), route.KEY.format(value=problem.value_name)]
    blocks: list[Block] = [Heading(problem.name or "The limit as k → ∞"), Text(" ".join(sentences))]
    for place, point in enumerate(result.points):
        name = f"Belief {brief(point.belief)}{', the prior' * (point.belief == problem.prior)}"
        blocks += [Heading(name, 2), *route.point_blocks(result, place)]
    return [*blocks, *_pictures(result), Outcome(result.verdict, result.reason)]


def summary_blocks(result: Convergence) -> list[Block]:
    """Beliefs that did not pass are shown first."""
    urgency = [Verdict.FAIL, Verdict.UNDECIDED, Verdict.PASS]
    places = sorted(range(len(result.points)), key=lambda place: urgency.index(result.points[place].verdict))
    notes = _notes(result)
    if len(places) > _IN_SUMMARY:
        notes.append(f"{len(places) - _IN_SUMMARY:,} more beliefs were compared; smoothpaste converge shows them.")
    route = proof if result.basis == PROOF else evidence
    return [*map(Text, notes), *route.summary(result, sorted(places[:_IN_SUMMARY])), *_pictures(result)]


def _notes(result: Convergence) -> list[str]:
    built = ["The problem gives only σ², so a symmetric two-outcome family with that limit was built."]
    return built * result.symmetric + ([f"There is no proof, as {result.unproved}."] if result.unproved else [])


def _pictures(result: Convergence) -> list[Block]:
    def distances(figure: "Figure") -> None:
        from verify.jobs.converge.plot import draw_distances, draw_gaps

        (draw_gaps if result.basis == PROOF else draw_distances)(figure, result)

    def policies(figure: "Figure") -> None:
        from verify.jobs.iterate.plot.optimal import draw_policies

        draw_policies(figure.subplots(), result.policies, result.diffusion)

    caption = (
        "The bounds close on the limit as k grows."
        if result.basis == PROOF and result.verdict == Verdict.PASS
        else "The distance to the limit as k grows."
    )
    return [
        Picture(caption, distances),
        Picture(
            "The discrete policy as k grows, above the diffusion's. One experiments in the shaded parts.",
            policies,
            (7.0, 1.6 + 0.36 * min(len(result.policies) + 1, 12)),
        ),
    ]
