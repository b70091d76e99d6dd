"""What a name stands for, whatever its case, punctuation, units or argument."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from numeric.model.problem import Problem

_LONGEST_NAME = 200

BY_HYPOTHESIS = [f"{name}_theta{side}" for name in ("exit_upper", "exit_lower", "expected_time") for side in "01"]
AT_BELIEFS = {
    "belief": "δ delta belief beliefs posterior δ0 delta0",
    "prior": "prior priors priorbelief",
    "complement": "",  # the probability of θ1
    "value": "v value values val valuefunction optimalvalue vstar",
    "loss": "loss losses risk expectedloss bayesrisk minimumloss minloss optimalloss lossfunction costtogo",
    "payoff": "payoff g stoppingpayoff",
    "stopping_loss": "stoppingloss stoploss terminalloss stoppingrisk",
    "exit_upper": "exitupper exitprobability exitprob exit pupper probupper pexit pbar upperexit",
    "expected_time": "expectedtime exittime expectedexittime meantime etau eτ et",
    "derivative": "derivative firstderivative dv dvddelta dvdδ vprime",
    "second_derivative": "secondderivative d2v",
    "perfect_information": "perfectinformation",
    **dict.fromkeys(BY_HYPOTHESIS, ""),
}
KEYS = ("belief", "prior", "complement")
CHOICES = {
    "decision": "decision decisions policy optimalpolicy optimaldecision",
    "action": "action actions optimalaction bestaction",
    "stop_action": "stopaction stoppingaction terminalaction finalaction actionifstop actionifstopped",
    "stop": "stop stopping stopped isstop",
    "continue": "continue continuation continuing iscontinue",
    "experiment": "experiment experiments bestexperiment optimalexperiment chosenexperiment nextexperiment",
}
THRESHOLDS = {
    "threshold": "threshold thresholds boundary boundaries cutoff cutoffs",
    "ratio": "ratio ratios lr likelihoodratio likelihoodratios ratiothresholds lrthreshold lrthresholds",
    "log_ratio": "logratio logratios llr loglr loglikelihoodratio loglikelihoodratios",
}
INTERVALS = {
    "lower": "lower low lo left from lowerthreshold deltalower δlower deltalow deltalo thresholdlower thresholdlow",
    "upper": "upper high hi right to upperthreshold deltaupper δupper deltahigh deltahi thresholdupper thresholdhigh",
    "low_ratio": "lowerratio ratiolower ratiolow lowerlr lrlower lrlow lowerlikelihoodratio",
    "high_ratio": "upperratio ratioupper ratiohigh upperlr lrupper lrhigh upperlikelihoodratio",
    "low_log_ratio": "lowerlogratio logratiolower lowerllr llrlower llrlow",
    "high_log_ratio": "upperlogratio logratioupper upperllr llrupper llrhigh",
    "c0": "c0",
    "c1": "c1",
    "lower_action": "loweraction",
    "upper_action": "upperaction",
}
CONSTANTS = {"sigma2": "sigma2 σ2 sigmasquared sigmasq", "gamma": "gamma γ"}
PARAMETERS = {
    "r": "r discountrate",
    "rate": "rate lambda λ",
    "discount": "discount rho ρ discountfactor",
    "cost": "cost c",
    "cost_rate": "kappa κ",
    "sigma": "sigma σ",
    "k": "k",
    "horizon": "horizon",
    "hypotheses": "",
}

# Names that tell of the run, and not of the problem. Those of the first kind may differ from row to row.
_PER_ROW = """
    index idx row rownumber rowid id obs unnamed0 run runid seed iteration iterations iter iters niter sweeps
    timestamp date datetime created generated exported seconds sec secs ms elapsed elapsedtime elapseds elapsedseconds
    runtime runtimes runtimeseconds cputime walltime times timems
"""
_PER_FILE = """
    format kind name title problem model file filename source author user host version solver method algorithm
    language python julia octave matlab stata digits precision time duration tol tolerance rtol atol eps epsilon
    maxiter maxiterations convergencethreshold converged grid gridsize gridpoints ngrid mesh nodes npoints points n
    step stepsize gridstep h dx dt figure fig table section example equation dtype length experimentscomplete
"""
_REMARKS = "note notes comment comments remark remarks description label status"
PER_ROW, PER_FILE, REMARKS = (frozenset(names.split()) for names in (_PER_ROW, _PER_FILE, _REMARKS))

_ABOUT_AN_ERROR = {"error", "err", "diff", "difference", "gap", "residual", "se", "std", "1"}
_CHANCE_OF = "p pr prob probability probabilityof chanceof belief beliefin posterior prior priorof pi π delta δ"


class Vocabulary:
    """`fields` gives the names of each field, without blanks or punctuation and separated by blanks.

    A name that merely mentions one of the fields `loose`, as V_mine does, is a candidate for it. `words` are those
    that make a claim in a cell, such as the names of the actions.
    """

    def __init__(self, fields: Mapping[str, str], loose: Iterable[str] = (), words: Iterable[str] = ()) -> None:
        self.fields, self._loose = tuple(fields), set(loose)
        self.keys = KEYS if KEYS[0] in fields else self.fields[:1]  # the fields that tell one row from another
        self.words = {squeezed(word) for word in words}
        self._field_of = {squeezed(field): field for field in fields}
        self._field_of |= {name: field for field, names in fields.items() for name in names.split()}

    def field_of(self, name: str) -> str | None:
        return self._field_of.get(squeezed(name)) or self._field_of.get(squeezed(unbracketed(name)))

    def named(self, cells: Sequence[str]) -> set[str]:
        return {field for cell in cells[:200] if (field := self.field_of(cell))}

    def mentioned(self, name: str) -> str | None:
        """V_mine and "prior of mine" are candidates; value_error and 1-delta are not."""
        words = set(words_of(unbracketed(name)))
        fields = {self._field_of.get(word, "") for word in words} & self._loose
        return fields.pop() if len(fields) == 1 and not words & _ABOUT_AN_ERROR else None


def results_vocabulary(problem: Problem | None = None) -> Vocabulary:
    """With a problem, P(sound) is the belief where θ0 is named sound, and the names of its choices are known."""
    fields = AT_BELIEFS | CHOICES | THRESHOLDS | INTERVALS | CONSTANTS | PARAMETERS
    own = [squeezed(name) for name in problem.hypotheses] if problem else ["θ0", "θ1"]
    for side, field in enumerate(("belief", "complement")):
        hypotheses = {f"θ{side}", f"theta{side}", f"h{side}", own[side]} - {own[1 - side], ""}
        fields[field] += "".join(f" {chance}{name}" for chance in _CHANCE_OF.split() for name in hypotheses)
    choices = [each.name for each in problem.actions] + [each.name for each in problem.experiments] if problem else []
    return Vocabulary(fields, ("belief", "prior", "value", "loss"), ["stop", "continue", "wait", "never", *choices])


def is_bookkeeping(name: str, kinds: frozenset[str] = PER_ROW | PER_FILE | REMARKS) -> bool:
    return squeezed(name) in kinds or squeezed(unbracketed(name)) in kinds


def unbracketed(name: str) -> str:
    return re.sub(r"\(.*\)|\[.*\]", "", name[:_LONGEST_NAME])


def squeezed(name: str) -> str:
    return "".join(words_of(name[:_LONGEST_NAME]))


@lru_cache(maxsize=4096)
def words_of(name: str) -> tuple[str, ...]:
    letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return tuple(re.findall(r"[^\W_]+", "".join(letters).casefold()))
