"""
One specification, three filters
================================

A real filter is ordered against a sheet of :term:`limits <limit>`. This one must keep
the green bright, and hold back the violet. We meet it with an ideal curve, a coating
and a stack of gels. The gels need the extra ``lee``, and the proof the extra ``proof``.
"""

import colour

import colour_vora as cv

camera = "Nikon 5100 (NPL)"
limits = [
    (500, 580, 0.45, 1),  # From 500 to 580 nm, pass at least 45%.
    (405, 420, 0, 0.5),  # From 405 to 420 nm, pass at most 50%.
]
shape = colour.SpectralShape(405, 700, 5)  # Where the gels were measured.

# %%
# The curve comes with a proof that no filter with the same :term:`basis`,
# :term:`bounds` and limits scores higher.

curve = cv.optimise_filter(camera, limits=limits, shape=shape, certify=True)
print(curve)

# %%
# The coating is the best that a search finds, and the stack is the best of all stacks
# of up to three gels. Neither is tied to the curve's basis or bounds, so either may
# score more than the curve.

coating = cv.optimise_coating(camera, layers=8, limits=limits, shape=shape)
gels = cv.search_catalogue(camera, "lee", stack=3, limits=limits, shape=shape)[0]
specified = {"Curve": curve, "Coating": coating, "Gels": gels}
print(gels)
cv.plotting.plot_filter(specified)

# %%
# To see what the specification costs, design each again without it. All are scored
# here on the same grid.

free = {
    "Curve": cv.optimise_filter(camera, shape=shape),
    "Coating": cv.optimise_coating(camera, layers=8, shape=shape),
    "Gels": cv.search_catalogue(camera, "lee", stack=3, shape=shape)[0],
}
print(f"The bare camera scores {cv.vora_value(camera, shape=shape):.4f}.")
print("         No limits   With limits     Cost   Light passed")
for name, design in specified.items():
    before = cv.vora_value(camera, transmittance=free[name], shape=shape)
    after = cv.vora_value(camera, transmittance=design, shape=shape)
    light = f"{free[name].mean_transmittance:.0%} → {design.mean_transmittance:.0%}"
    print(f"{name:8} {before:9.4f} {after:13.4f} {before - after:8.4f} {light:>14}")
