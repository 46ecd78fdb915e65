"""
Three methods side by side
==========================

Newton's method, gradient ascent and alternating least squares (ALS) all reach the same
filter. Newton's method needs only a handful of steps, because it uses the curvature.
"""

import colour_vora as cv

camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
designs = {
    method: cv.optimise_filter(camera, method=method)
    for method in ("Newton", "Gradient", "ALS")
}
cv.plotting.plot_convergence(designs)
