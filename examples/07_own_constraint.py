"""
Your own constraint
===================

For a constraint that :func:`~colour_vora.optimise_filter` lacks, hand the objective and
its gradient to SciPy, from a :class:`~colour_vora.RegularisedObjective`. Here the
filter must leave the camera's white balance under D65 as it was.
"""

import colour
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, minimize

import colour_vora as cv

camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
wavelengths = cv.SPECTRAL_SHAPE_VORA.wavelengths

# %%
# ``shares @ f`` is the share of each channel's response to white that the filter ``f``
# passes. The white balance stays if red, green and blue all keep the same share.

white = camera[wavelengths].T * colour.SDS_ILLUMINANTS["D65"][wavelengths]
shares = white / white.sum(axis=1, keepdims=True)
same_shares = LinearConstraint(np.diff(shares, axis=0), 0, 0)

mu = cv.RegularisedObjective(camera)
result = minimize(
    mu.value,
    np.full(len(wavelengths), 0.8),
    jac=mu.gradient,
    method="SLSQP",
    bounds=Bounds(0.5, 1),
    constraints=same_shares,
    options={"ftol": 1e-12, "maxiter": 500},
)
name = "A filter that keeps the white balance"
filter = cv.SpectralFilter(result.x, wavelengths, name=name)

print(result.message)
print(f"Red, green and blue keep {(shares @ result.x).round(3)}")
print(f"Vora-Value {cv.vora_value(camera):.4f} bare")
print(f"Vora-Value {cv.vora_value(camera, transmittance=filter):.4f} filtered")
cv.plotting.plot_filter(filter)
