"""`check`, from any source."""

import verify
from verify.api.sources import loading

check = loading(verify.check, takes_tests=True)
