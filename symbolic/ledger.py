"""Every claim: roughly in the order of the paper, and then what we add to its model."""

from collections.abc import Iterator, Mapping
from functools import cache
from importlib import import_module
from itertools import chain

from symbolic.claim import Claim

SOURCE = (
    "We checked the preprint, arXiv 2102.07030. We have not seen the journal version (Diffusion Approximations for a "
    "Class of Sequential Experimentation Problems, Management Science 68(8), 5958–5979, 2022), which may mend some of "
    "its errors."
)

_SUBJECTS = (
    *("belief", "value_iteration", "generator", "continuous_policies", "time_change", "value_equation", "thresholds"),
    *("one_sided", "two_actions", "exit_time", "verification", "kernels", "logit_limits", "sales", "display_sets"),
    *("examples", "powers", "bounds", "costs", "fisher", "wald"),
)
# The subjects on which a problem's solution rests, the commonest first.
_FIRST = ("value_equation", "thresholds", "exit_time", "generator", "powers", "bounds", "one_sided", "costs", "fisher")


@cache
def _subject(name: str) -> dict[str, Claim]:
    return {claim.id: claim for claim in import_module(f"symbolic.claims.{name}").CLAIMS}


class _Claims(Mapping[str, Claim]):
    """By id. Building formulas takes time, so a subject's module is imported only when a claim is looked for in it."""

    def __getitem__(self, name: str) -> Claim:
        return self.beside(name)[name]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(_subject, _SUBJECTS))

    def __len__(self) -> int:
        return sum(len(_subject(name)) for name in _SUBJECTS)

    def beside(self, name: str) -> dict[str, Claim]:
        """The claims of this one's subject, among which are any that it corrects."""
        return next((claims for claims in map(_subject, (*_FIRST, *_SUBJECTS)) if name in claims), {})


CLAIMS = _Claims()
