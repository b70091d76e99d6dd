"""`verify` and `cross_check`, from any source."""

from verify import cross_check as _cross_check
from verify import verify as _verify
from verify.api.sources import loading

verify = loading(_verify)
cross_check = loading(_cross_check)
