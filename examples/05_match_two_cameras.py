"""
Match one camera to another
===========================

Any camera can stand in for the observer. Behind this filter, a matrix brings the
Nikon's colours closer to the Canon's, so that their pictures can be used together.
"""

import colour_vora as cv

camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
target = cv.MSDS_CAMERAS["Canon EOS 5D Mark II"]
design = cv.optimise_filter(camera, target)

before = cv.colour_error(camera, target)
after = cv.colour_error(camera, target, transmittance=design.filter)
print(f"Vora-Value {design.vora_value_unfiltered:.4f} → {design.vora_value:.4f}")
print(f"Mean ΔE between the cameras {before.mean:.2f} → {after.mean:.2f}")

cv.plotting.plot_observer_fit(
    camera, target, transmittance=design.filter, title="The Nikon's fit to the Canon"
)
