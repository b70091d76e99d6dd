"""What the optimal policy does after a user's observations, as JSON and as a document."""

from decimal import ROUND_FLOOR, Context, Decimal
from typing import TYPE_CHECKING

from numeric.model.problem import CONTINUE, NEVER
from numeric.model.rational import brief
from numeric.policies import Advice
from verify.report.bounds import bounds_json
from verify.report.document import Block, Heading, Outcome, Picture, Text
from verify.report.text import counted, listed
from verify.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def as_json(advice: Advice) -> dict[str, object]:
    return {
        "n": advice.n,
        "decision": advice.decision,
        "stop": advice.decision != CONTINUE,
        "action": advice.action,
        "experiment": advice.experiment,
        "belief": f"{advice.belief:.14g}",
        "log_odds": f"{advice.log_odds:.14g}",
        "advantage": bounds_json(*advice.advantage),
        "regret": bounds_json(0, advice.regret)["upper"],
        "rivals": list(advice.rivals),
        "ties": list(advice.ties),
        "unused": advice.unused,
        "undecided": advice.undecided,
    }


def as_blocks(advice: Advice) -> list[Block]:
    problem = advice.problem
    start = f"{'the belief' if problem.prior is None else 'the prior'} {brief(problem.default_belief)}"
    belief = f"the probability of {problem.hypotheses[0]} is {_belief(advice.belief)}"
    notes = [_decision(advice), f"From {start}, after {counted(advice.n, 'observation')} {belief}.", *_worth(advice)]
    if advice.unused:
        unused, last = counted(advice.unused, "later observation"), _belief(float(advice.beliefs[-1]))
        notes.append(f"That leaves {unused} unused, which would take the probability to {last}.")
    if advice.ties:
        places = listed([f"{n:,}" for n in advice.ties])
        notes.append(f"At n = {places}, the bounds cannot tell stopping from going on.")
    outcome = [Outcome(Verdict.UNDECIDED, advice.undecided)] if advice.undecided else []
    return [
        Heading(problem.name or "The optimal policy"),
        Text(notes[0]),
        Text(" ".join(notes[1:])),
        _picture(advice),
        *outcome,
    ]


def _decision(advice: Advice) -> str:
    if advice.decision == CONTINUE:
        return f"Continue: run experiment {advice.experiment}."
    if advice.decision == NEVER:
        return "Never act: no action is worth taking, and no observation can change that."
    return (
        f"Stop at observation {advice.n:,}: take action {advice.action}."
        if advice.n
        else f"Stop at once: take action {advice.action}."
    )


def _worth(advice: Advice) -> list[str]:
    lower, upper = advice.advantage
    notes = []
    if advice.decision == CONTINUE and lower > 0 and advice.action != NEVER:
        notes.append(f"Going on is better than stopping with {advice.action}, by at least {_at_least(lower)}.")
    elif advice.decision != CONTINUE and upper < 0:
        notes.append(f"Stopping is better than one more experiment, by at least {_at_least(-upper)}.")
    if advice.rivals:
        rivals = f"experiment{'s' * (len(advice.rivals) > 1)} {listed(advice.rivals)}"
        notes.append(
            f"The bounds cannot tell this from running {rivals}, but it loses at most {1.05 * advice.regret:.1e}."
        )
    return notes


def _at_least(amount: float) -> str:
    return f"{float(Context(prec=3, rounding=ROUND_FLOOR).plus(Decimal(amount))):g}"


def _belief(belief: float) -> str:
    if belief < 1e-300 or belief > 1 - 1e-12:
        return f"{belief:.0f}, or nearly"
    return f"1 − {1 - belief:.3g}" if belief > 0.9999 else f"{belief:.6g}"


def _picture(advice: Advice) -> Picture:
    def draw(figure: "Figure") -> None:
        from verify.jobs.decide.plot import draw_advice

        draw_advice(figure, advice)

    return Picture("The belief after each observation. The optimal policy continues where it is shaded.", draw)
