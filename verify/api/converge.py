"""`converge`, from any source."""

import verify
from verify.api.sources import loading

converge = loading(verify.converge)
