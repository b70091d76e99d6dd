"""The studies by name. Each lives in the module of that name, which is imported only when it is run."""

import difflib
import importlib
from typing import TYPE_CHECKING, cast

from numeric.errors import InputError

if TYPE_CHECKING:
    from verify.jobs.reproduce.work.study import Study

TITLES = {
    "example1": "Example 1 and Figure 1: the optimal policy for nine binary experiments",
    "example2": "Example 2 and Figure 2: one experiment takes over at k = 10,000",
    "figure3": "Figure 3: the diffusion's value with two actions",
    "figure4": "Figure 4: four actions as a maximum over pairs",
    "shooting": "The figure in the proof of Proposition 5: shooting for the lower threshold",
    "table2": "Table 2: optimality gaps of the asymptotic and maximum-volatility policies",
    "early-stop": "Table 2's MV column, if its iteration was stopped early: a conjecture",
    "table3": "Table 3: running times for 3 to 15 products",
    "figure5": "Figure 5: full display, look-ahead and maximum range against maximum volatility",
    "figure6": "Figure 6: the value of optimal stopping against a budget of votes",
    "figure7": "Figure 7: terminal regret of MV, TTPS and MNL-Bandit",
    "figure8": "Figure 8: cumulative regret of MV, TTPS and MNL-Bandit",
}


def find_study(name: str) -> "Study":
    if name not in TITLES:
        near = difflib.get_close_matches(name.lower(), TITLES, n=1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise InputError(f"there is no study {name!r}.{hint} The studies are {', '.join(TITLES)}")
    return cast("Study", importlib.import_module(f"verify.jobs.reproduce.work.studies.{name.replace('-', '_')}"))
