"""The JSON. Its values are payoffs, so a loss is negative."""

from decimal import Decimal

from verify.jobs.converge.work.distances import closest
from verify.jobs.converge.work.results import Convergence, ConvergencePoint, Step
from verify.report.bounds import belief_json, bounds_json


def as_json(result: Convergence) -> dict[str, object]:
    return {
        "sigma2": str(result.diffusion.sigma2),
        "family_sigma2": str(result.family_sigma2),
        "experiments": result.diffusion.experiments,
        "symmetric_family": result.symmetric,
        "basis": result.basis,
        "unproved": result.unproved,
        "points": [
            _point(point, str(exact.value)) for point, exact in zip(result.points, result.diffusion.points, strict=True)
        ],
        "verdict": result.verdict.value,
        "reason": result.reason,
    }


def _point(point: ConvergencePoint, limit: str) -> dict[str, object]:
    found, interval = point.extrapolation, point.interval
    return {
        "belief": belief_json(point.belief),
        "limit": limit,
        "interval": interval and {"from": str(interval.lower), "to": str(interval.upper)},
        "from_k": point.from_k and f"1e{Decimal(point.from_k).adjusted()}",
        "within": None if point.within is None else f"{point.within:g}",
        "root_k_term": point.root_k_term and str(point.root_k_term),
        "order": None if point.order is None else f"{point.order:.3f}",
        "steps": list(map(_step, point.steps)),
        "further_steps": list(map(_step, point.further_steps)),
        "extrapolation": found
        and {"estimate": repr(found.estimate), **bounds_json(found.lower, found.upper), "digits": point.digits},
        "rivals": point.rivals and [repr(rival) for rival in point.rivals],
        "verdict": point.verdict.value,
    }


def _step(step: Step) -> dict[str, object]:
    return {
        "k": step.k,
        **(bounds_json(step.lower, step.upper) if step.grid else bounds_json(*closest(step))),
        "grid": step.grid and bounds_json(*step.grid),
        "closed_form": step.closed_form and bounds_json(*step.closed_form),
        "interval": step.interval and {"from": repr(step.interval[0]), "to": repr(step.interval[1])},
        "experiment": step.experiment,
    }
