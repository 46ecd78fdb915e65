"""
Rank cameras
============

Which camera has the best colour under an LED lamp, and how much can a filter improve
it? To compare your own, give their folder in place of ``cv.MSDS_CAMERAS``.
:doc:`/scoring` explains each column.
"""

import colour_vora as cv

table = cv.compare_cameras(
    cv.MSDS_CAMERAS,
    by="delta_E_mean",
    illuminants="LED-B3",
    training="rawtoaces",  # Fit the matrix to other samples than those that judge it.
)
print(table)

# %%
# The plot shows the figure that the table is sorted by, for each camera bare and behind
# a filter that is designed for it.

cv.plotting.plot_ranking(table)
