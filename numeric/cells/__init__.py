"""An observation from a distribution, between a weaker and a stronger experiment with finitely many outcomes."""

import lazy_loader

# Other packages use only the names in __init__.pyi.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
