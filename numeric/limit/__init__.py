"""Bounds in closed form on the discrete problem at any k, and the proof that it tends to the diffusion.

It shares nothing with the grid solver, which `converge` holds against it.
"""

import lazy_loader

# Other packages use only the names in __init__.pyi.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
