"""Sequential tests between two hypotheses: derivations, proved reference values, and checks of your own code.

>>> import smoothpaste
>>> smoothpaste.solve("example2", at=["1/2"], digits=12).points[0].decision
'continue'
"""

from smoothpaste._loading import attach

# The public names are listed in __init__.pyi, and each is imported when first used.
__getattr__, __dir__, __all__ = attach(globals())
