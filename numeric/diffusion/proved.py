"""The former name of `proof.precision`."""

import sys

from numeric.diffusion.proof import precision

sys.modules[__name__] = precision
