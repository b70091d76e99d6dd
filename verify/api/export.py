"""`pomdp_text`, from any source."""

import verify
from verify.api.sources import loading

pomdp_text = loading(verify.pomdp_text)
