"""
The size of the manual's figures.

colour's are 12.8 inches wide. Shrunk to the width of a page, their type cannot be read.
"""

import matplotlib as mpl

FIGURE_SIZE = (8.5, 4.8)


def set_for_example(settings: object, file: object) -> None:
    """Set the size, as the gallery starts on an example."""
    mpl.rcParams["figure.figsize"] = FIGURE_SIZE
