"""
Figures in colour's style, from ``colour_vora.plotting``.

Every function takes the keyword arguments of :func:`colour.plotting.render`, such
as ``axes``, ``show``, ``filename`` and ``title``, and returns ``(figure, axes)``.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
