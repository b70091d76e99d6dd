"""`iterate`, from any source."""

import numeric
from verify.api.sources import loading

iterate = loading(numeric.iterate)
