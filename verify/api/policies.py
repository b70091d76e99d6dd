"""`evaluate_policy`, from any source."""

import numeric
from verify.api.sources import loading

evaluate_policy = loading(numeric.evaluate_policy)
