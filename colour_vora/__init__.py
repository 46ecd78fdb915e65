"""
Score a camera against the eye, and design the filter that brings it closest.

The names here and in :mod:`colour_vora.plotting` are the public interface. Each
loads on first use, so that the command line starts without importing colour.
"""

import lazy_loader

__version__ = "0.5.0"

# The public names are those in __init__.pyi.
__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if name != "plotting"]
