"""Every claim, roughly in the order of the paper."""

from symbolic.claim import Claim
from symbolic.claims import (
    belief,
    continuous_policies,
    display_sets,
    examples,
    exit_time,
    generator,
    kernels,
    logit_limits,
    sales,
    thresholds,
    time_change,
    two_actions,
    value_equation,
    value_iteration,
    verification,
)

SOURCE = (
    "We checked the preprint, arXiv 2102.07030. We have not seen the journal version (Diffusion Approximations for a "
    "Class of Sequential Experimentation Problems, Management Science 68(8), 5958–5979, 2022), which may mend some of "
    "its errors."
)

_SUBJECTS = (
    belief,
    value_iteration,
    generator,
    continuous_policies,
    time_change,
    value_equation,
    thresholds,
    two_actions,
    exit_time,
    verification,
    kernels,
    logit_limits,
    sales,
    display_sets,
    examples,
)

CLAIMS: dict[str, Claim] = {claim.id: claim for subject in _SUBJECTS for claim in subject.CLAIMS}
