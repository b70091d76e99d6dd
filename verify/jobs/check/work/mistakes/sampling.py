"""An expectation by Monte Carlo. Its seed is unknown, so it cannot be reproduced, but its residual has a known law.

With N draws under each hypothesis, the file's Bellman residual is the error of a sample mean, and the file's values
give its covariance. If each belief has draws of its own, the residual is white noise. If all share them it is smooth,
but its second differences are white, and of the size that goes with its own. A slip in a formula has neither law.
"""

from dataclasses import dataclass

import numpy as np

from numeric.arrays import Floats
from numeric.discrete import posteriors
from verify.jobs.check.work.mistakes.diagnosis import Diagnosis
from verify.jobs.check.work.mistakes.profile import Profile
from verify.jobs.check.work.mistakes.symptoms import Remark

_ID = "monte-carlo"
_FEWEST_ROWS, _MOST_ROWS = 15, 400
_BENDS = 24
_DRAWS = (20, 1e7)
# The size of a sequence's differences over its own is 0 if it is smooth, √2 if it is white, and 2 if it alternates.
_PERHAPS_WHITE, _WHITE, _ALTERNATING = 0.5, 0.8, 1.75
_EXPLAINED = 0.04


def too_few_draws(profile: Profile) -> Diagnosis | Remark | None:
    """The mistake where its pattern is plain, and a guess where it is faint."""
    setting = profile.setting
    is_end = (profile.beliefs == 0) | (profile.beliefs == 1)
    if not setting.has_quadrature or setting.horizon is not None or not setting.has_small_members:
        return None
    if profile.below_payoff.any() or profile.failed[is_end].any() or not (sample := _Sample.of(profile)):
        return None
    for whose, noise in (("fresh at each belief", sample.own()), ("shared by all beliefs", sample.shared())):
        if noise is None or not _DRAWS[0] <= (draws := _size(noise) ** -2) <= _DRAWS[1]:
            continue
        has_spikes, roughness = np.median(np.abs(noise)) < 0.35 * _size(noise), _size(np.diff(noise)) / _size(noise)
        if has_spikes or not _PERHAPS_WHITE < roughness < _ALTERNATING:
            continue
        mean = f"a mean of roughly {float(f'{draws:.0e}'):,.0f} draws, {whose}"
        if roughness < _WHITE:
            return Remark(_ID, f"Perhaps an expectation by Monte Carlo: the error has the size of {mean}.")
        return Diagnosis(
            _ID,
            "An expectation by too few Monte Carlo draws",
            f"the Bellman residual is like the error of {mean}",
            "That error falls only as 1/√draws. Take the expectation by quadrature.",
            reproduced=False,
        )
    return None


@dataclass(frozen=True, eq=False)
class _Sample:
    """At the beliefs where the file continues. With one draw, the residual's covariance would be spread·spreadᵀ.

    `floor` is the residual of the true values, which comes of straight lines between the beliefs. `jitter` is what
    rounding could leave: of the values, or of each posterior to a node.
    """

    beliefs: Floats
    given: Floats
    error: Floats
    residual: Floats
    floor: Floats
    jitter: float
    spread: Floats

    @classmethod
    def of(cls, profile: Profile) -> "_Sample | None":
        rows = np.flatnonzero(profile.continues & (profile.given > profile.stop + profile.allowed))
        rows = rows[:: 1 + len(rows) // _MOST_ROWS]
        if len(rows) < _FEWEST_ROWS:
            return None
        discrete, beliefs = profile.setting.member(), profile.beliefs[rows]
        given, truth, spreads = [], [], []
        for q0, q1, cost in zip(discrete.q0, discrete.q1, discrete.costs, strict=True):
            chance, after = posteriors(q0[:, None], q1[:, None], beliefs)
            then = discrete.discount * profile.at(after, profile.given)
            given.append((chance * then).sum(axis=0) - cost)
            truth.append(discrete.discount * (chance * profile.at(after, profile.truth)).sum(axis=0) - cost)
            under0, under1 = (np.sqrt(q)[:, None] * (then - q @ then) for q in (q0, q1))
            spreads.append(np.vstack([beliefs * under0, (1 - beliefs) * under1]))
        best = np.argmax(given, axis=0)
        # A posterior on the nearest node is off by step/√12, and a quadrature averages a few of those.
        rounding = _size(np.gradient(profile.given)[rows]) / 7
        return cls(
            beliefs,
            profile.given[rows],
            profile.error[rows],
            residual=np.max(given, axis=0) - profile.given[rows],
            floor=np.max(truth, axis=0) - profile.truth[rows],
            jitter=max(rounding, float(np.median(profile.allowed[rows]))),
            spread=np.vstack([each * (best == number) for number, each in enumerate(spreads)]).T,
        )

    def own(self) -> Floats | None:
        """The residual, in units of one draw's, if it is rough and nothing else could make it so."""
        is_rough = _size(np.diff(self.residual)) > _size(self.residual) > max(self.jitter, 3 * _size(self.floor))
        return self.residual / _deviations(self.spread) if is_rough else None

    def shared(self) -> Floats | None:
        """The residual's second differences, in units of one draw's, if they go with its size."""
        rows = np.linspace(0, len(self.residual) - 1, min(len(self.residual), _BENDS + 2)).round().astype(int)

        def bends(curves: Floats) -> Floats:
            return np.asarray(np.diff(np.diff(curves[rows].T) / np.diff(self.beliefs[rows])).T)

        # A wrong cost or discount leaves a line in the value, and an unfinished iteration a multiple of the error.
        if self._is_made_of(np.ones(len(self.given)), self.given) or self._is_made_of(self.error):
            return None
        noise, floor = (bends(curve) / _deviations(bends(self.spread)) for curve in (self.residual, self.floor))
        whole = _size(self.residual) / _size(_deviations(self.spread))
        return noise if _size(noise) / 4 < whole < 3 * _size(noise) and _size(noise) > 3 * _size(floor) else None

    def _is_made_of(self, *curves: Floats) -> bool:
        basis = np.array(curves).T
        left = self.residual - basis @ np.linalg.lstsq(basis, self.residual, rcond=None)[0]
        return _size(left) <= _EXPLAINED * _size(self.residual)


def _deviations(spread: Floats) -> Floats:
    return np.asarray(np.maximum(np.linalg.norm(spread, axis=1), 1e-300))


def _size(numbers: Floats) -> float:
    return float(np.sqrt(np.mean(numbers**2)))
