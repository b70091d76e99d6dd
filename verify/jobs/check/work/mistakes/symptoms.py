"""Where an unexplained error lives and what shape it has. Symptoms are measured; guesses are only what they suggest."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from numeric.arrays import Flags, Floats, runs
from verify.jobs.check.work.findings import FAILED, Judgement
from verify.jobs.check.work.mistakes.evidence import ROWS_OF_A_CURVE, finite_errors
from verify.jobs.check.work.mistakes.profile import Profile
from verify.jobs.check.work.mistakes.residual import Residual
from verify.jobs.check.work.mistakes.wording import short
from verify.report.text import counted, listed


@dataclass(frozen=True)
class Remark:
    """A sentence about the results, with an id for programs."""

    id: str
    text: str


_DRIFTS = (
    "a belief whose mean changes, as it must not: check Bayes' rule, any rounding of the posterior, and that each "
    "outcome has the chance δ·q0 + (1−δ)·q1."
)
# For each symptom that suggests one, in falling order of promise.
_GUESSES = {
    "offset": "a constant added to the payoffs, or to the result.",
    "isolated": "a fault at single rows, such as an index, a boundary case or a slip in copying.",
    "wrong-ends": "wrong payoffs, or values in the wrong rows: at 0 and 1 nothing is left to learn.",
    "overshot": "too little discount or cost, an observation counted twice, an outcome not weighed by its chance "
    "δ·q0 + (1−δ)·q1, or an iteration from above, stopped early.",
    "drift": _DRIFTS,
    "jagged": "a posterior rounded to a node of the grid, not interpolated; or an expectation taken by simulation.",
    "stops-at-once": "a value of continuing that is never computed, or never wins.",
    "below-payoff": "a maximum with G that is missing, or thresholds that are too far out.",
    "tilted": _DRIFTS,
    "not-convex": _DRIFTS,
    "unfinished": "an iteration that was stopped early, or that leaves out an experiment or an outcome.",
    "residual": "a wrong step, as the file does not solve the equation: check each outcome's chance δ·q0 + (1−δ)·q1, "
    "the posterior, the discount and the cost.",
    "too-low": "a policy that is feasible but not the best, too little information, or too dear a wait.",
    "too-high": "too much information or too cheap a wait. A coarse grid and a look at the truth both add information.",
}


def value_symptoms(profile: Profile, residual: Residual | None) -> Iterator[Remark]:
    yield _sign(profile)
    yield _place(profile)
    yield from _shape(profile)
    yield from _impossibilities(profile)
    yield from _continuation(profile)
    if residual:
        yield _residual(residual)
        if drift := residual.drift:
            yield Remark("drift", f"That is roughly what a shift of every posterior by {_signed(drift)} would leave.")


def threshold_symptoms(judgement: Judgement) -> Iterator[Remark]:
    errors = finite_errors(judgement, "threshold")
    if errors is None or FAILED not in errors.states:
        return
    failing = errors.only(errors.states == FAILED)
    moves = [f"{truth:.4g} by {_signed(error)}" for truth, error in zip(failing.beliefs, failing.error, strict=True)]
    yield Remark("thresholds", f"{counted(len(moves), 'threshold')} of {len(errors.error)} moved: {listed(moves, 4)}.")


def other_symptoms(judgement: Judgement) -> Iterator[Remark]:
    """A fault that spares the values lies in what is derived from them."""
    values = judgement.named("value")
    if values and values.checked and not values.failed and not values.undecided:
        failing = listed([field.name for field in judgement.fields if field.failed])
        yield Remark("values-right", f"The values are right, so the fault lies in how {failing} is found from them.")


def guesses(symptoms: tuple[Remark, ...]) -> Iterator[Remark]:
    seen = {symptom.id for symptom in symptoms}
    names = {text: name for name, text in _GUESSES.items() if name in seen}
    return (Remark(name, f"Perhaps {text}") for text, name in names.items())


def _sign(profile: Profile) -> Remark:
    problem, errors = profile.setting.problem, profile.error[profile.failed]
    higher, lower = ("too low", "too high") if problem.in_losses else ("too high", "too low")
    if (errors > 0).all() or (errors < 0).all():
        name, word = ("too-high", higher) if errors[0] > 0 else ("too-low", lower)
        return Remark(name, f"Wherever it fails, the {problem.value_name} is {word}, by up to {_size(errors)}.")
    large = np.flatnonzero(profile.failed & (np.abs(profile.error) > np.abs(errors).max() / 10))
    changes = np.flatnonzero(np.diff(np.sign(profile.error[large])))
    if len(changes) == 1 and min(changes[0] + 1, len(large) - changes[0] - 1) >= 3:
        turn = profile.beliefs[large[changes[0] : changes[0] + 2]].mean()
        first, then = (higher, lower) if profile.error[large[0]] > 0 else (lower, higher)
        text = f"The {problem.value_name} is {first} below δ ≈ {turn:.2g} and {then} above, by up to {_size(errors)}."
        return Remark("tilted", text)
    up, down = errors[errors > 0], errors[errors < 0]
    text = f"{higher} at {counted(len(up), 'belief')}, by up to {_size(up)}, and {lower} at {len(down):,}"
    return Remark("both-signs", f"The {problem.value_name} is {text}, by up to {_size(down)}.")


def _place(profile: Profile) -> Remark:
    places = {
        "inside": ("inside a continuation interval", profile.continues & ~profile.at_threshold),
        "at-threshold": ("at a threshold", profile.at_threshold),
        "stopping": ("in the stopping region", ~profile.continues & ~profile.at_threshold),
    }
    worst = np.argmax(np.abs(profile.error) * profile.failed)
    name = next(name for name, (_, rows) in places.items() if rows[worst])
    counts = [
        f"{np.count_nonzero(rows & profile.failed):,} of {np.count_nonzero(rows):,} {words}"
        for words, rows in places.values()
        if rows.any()
    ]
    text = f"The error is largest {places[name][0]}, at δ = {profile.beliefs[worst]:.4g}. It fails {listed(counts)}."
    return Remark(name, text)


def _shape(profile: Profile) -> Iterator[Remark]:
    failing = np.count_nonzero(profile.failed)
    if failing > 2 and (np.abs(profile.error - np.median(profile.error)) <= 2 * profile.allowed).all():
        offset = _signed(np.median(profile.error) * profile.setting.problem.value_sign)
        yield Remark("offset", f"It is the same at every belief: {offset}.")
    elif profile.is_jagged:
        yield Remark("jagged", "It is jagged: from one belief to the next it changes by a good share of its size.")
    elif _stands_alone(profile):
        yield Remark("isolated", "It stands alone: the beliefs on both sides of each failure pass.")
    elif failing >= ROWS_OF_A_CURVE:
        yield Remark("smooth", "It changes smoothly with the belief.")


def _stands_alone(profile: Profile) -> bool:
    size, padded = np.abs(profile.error), np.pad(np.abs(profile.error), 1)
    is_spike = size > 20 * np.maximum(padded[:-2], padded[2:])
    is_surrounded = np.count_nonzero(profile.continues & ~profile.failed) >= 3
    return bool(is_surrounded and is_spike[profile.failed].all())


def _impossibilities(profile: Profile) -> Iterator[Remark]:
    if ends := [f"{belief:g}" for belief in profile.beliefs[profile.failed] if belief in (0, 1)]:
        yield Remark("wrong-ends", f"It is there even at δ = {listed(ends)}, where the hypothesis is known.")
    if profile.below_payoff.any():
        where = _spans(profile, profile.below_payoff)
        yield Remark("below-payoff", f"At {where} the file does worse than stopping at once, as no solution can.")
    if profile.dents.any():
        bend = "concave" if profile.setting.problem.in_losses else "convex"
        where = profile.beliefs[1 + profile.dents.argmax()]
        yield Remark("not-convex", f"The file's curve is not {bend}, though every solution is; see δ = {where:.4g}.")


def _continuation(profile: Profile) -> Iterator[Remark]:
    gains = profile.given > profile.stop + profile.allowed
    truly = profile.truth > profile.stop + profile.allowed
    if not (profile.failed & (gains != truly)).any() or profile.below_payoff.any():
        return
    right = f"should at {_spans(profile, truly)}" if truly.any() else "should nowhere"
    if gains.any():
        yield Remark("continuation", f"The file gains by continuing at {_spans(profile, gains)}, and {right}.")
    else:
        yield Remark("stops-at-once", f"The file gains nothing by continuing, and {right}.")


def _residual(residual: Residual) -> Remark:
    worst = np.abs(residual.given).argmax()
    low, high = (end * (abs(end) > 1e-9 * abs(residual.given[worst])) for end in np.quantile(residual.given, [0, 1]))
    text = (
        f"The file's own Bellman residual, by which one more step would raise its value, runs from {_signed(low)} "
        f"to {_signed(high)}, and is largest at δ = {residual.beliefs[worst]:.4g}. Straight lines between its beliefs "
        f"would leave even the true values one of {_size(residual.truth)}"
    )
    if not residual.is_telling:
        return Remark("faint-residual", f"{text}, so it says little.")
    return Remark(
        "unfinished" if low >= -high / 1000 else "overshot" if high <= -low / 1000 else "residual", f"{text}."
    )


def _spans(profile: Profile, rows: Flags) -> str:
    ends = [(profile.beliefs[start], profile.beliefs[end - 1]) for start, end in runs(rows)]
    return "δ = " + listed([f"{low:.4g}" if low == high else f"{low:.4g} to {high:.4g}" for low, high in ends], 4)


def _size(errors: Floats) -> str:
    return short(np.abs(errors).max())


def _signed(number: float) -> str:
    return ("+" if number > 0 else "−" if number else "") + short(abs(number))
