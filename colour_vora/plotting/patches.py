"""A chart's patches, each in stripes."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from colour_vora.plotting.common import to_sRGB
from colour_vora.utilities.hints import Array

# The columns of the common charts, by their number of patches.
_COLUMNS = {24: 6, 30: 6, 96: 12, 140: 14, 190: 19, 288: 24}
# The margin of a patch, as a share of its cell.
_GAP = 0.06
# More patches than this are too small for a figure on each.
_MOST_LABELLED = 100


def cells_in_rows(count: int, columns: int | None = None) -> np.ndarray:
    """Return each patch's row and column; by default as on the common charts."""
    columns = columns or _COLUMNS.get(count, math.ceil((1.4 * count) ** 0.5))
    return np.column_stack(np.divmod(np.arange(count), columns))


def draw_patches(
    axes: Axes, cells: np.ndarray, stripes: Array, figures: Sequence[Array | None]
) -> None:
    """Draw ``stripes``, ``(stripes, patches, 3)`` in CIELAB, each with any ΔE."""
    rows, columns = cells.max(axis=0) + 1
    side = 1 - 2 * _GAP
    width = side / len(stripes)
    colours = to_sRGB(stripes)
    for stripe, delta_E in enumerate(figures):
        for patch, (y, x) in enumerate(cells):
            left = x + _GAP + stripe * width
            axes.add_patch(
                Rectangle(
                    (left, y + _GAP),
                    width,
                    side,
                    facecolor=colours[stripe, patch],
                    linewidth=0,
                    antialiased=False,
                    in_layout=False,
                )
            )
            if delta_E is not None and len(cells) <= _MOST_LABELLED:
                ink = "black" if stripes[0, patch, 0] > 55 else "white"
                axes.text(
                    left + width / 2,
                    y + 0.88,
                    f"{delta_E[patch]:.1f}",
                    ha="center",
                    color=ink,
                    size=min(57 / columns, 11),
                )
    axes.set(facecolor="0.1", xticks=[], yticks=[], aspect="equal")
    axes.set(xlim=(0, columns), ylim=(rows, 0))
