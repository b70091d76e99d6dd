"""A given sequential test: its run on observations, its true error rates and length, and better bounds for it."""

import lazy_loader

# Other packages use only the names in __init__.pyi.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
