"""
From a filter to an ACES input transform
========================================

A filter's ``apply`` returns one of colour's own cameras, so colour's tools take it.
Here ``colour.matrix_idt`` makes an ACES input transform, with the filter and without.
"""

import colour

import colour_vora as cv

camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
filter = cv.optimise_filter(camera).filter
cv.plotting.plot_filter(filter)

# %%
# The filter changes both the white balance and the matrix.

for name, sensitivities in {"Bare": camera, "Filtered": filter.apply(camera)}.items():
    matrix, gains = colour.matrix_idt(sensitivities, colour.SDS_ILLUMINANTS["D55"])
    print(f"{name}: gains {gains.round(3)}\n{matrix.round(3)}\n")

# %%
# A matrix can only mix the camera's channels. Behind the filter, the best mixtures come
# closer to the observer's curves.

cv.plotting.plot_observer_fit(camera, transmittance=filter)

# %%
# So less colour error remains after the matrix.

cv.plotting.plot_colour_error(
    cv.colour_error(camera, illuminants="D55"),
    cv.colour_error(camera, transmittance=filter, illuminants="D55"),
)
