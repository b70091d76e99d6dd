"""`solve` and `solve_pairs`, from any source."""

import numeric
from verify.api.sources import loading

solve = loading(numeric.solve)
solve_pairs = loading(numeric.solve_pairs)
