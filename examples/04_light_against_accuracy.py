"""
Light against accuracy
======================

A higher :term:`floor` on the mean transmittance passes more light, and lowers the
Vora-Value: by very little at first, and steeply near 100%.
"""

import colour_vora as cv

camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
curve = cv.trade_off_curve(camera)
cv.plotting.plot_trade_off(curve)

# %%
# Less light means more noise. These are the mean ΔE of four of the filters, first with
# no noise and then at an exposure of 50,000 :term:`electrons`. Each filter has an
# exposure below which it adds more error than it removes.

for point in curve[:8:2]:
    error = cv.colour_error(camera, transmittance=point.filter, noise=50_000)
    print(
        f"passing {point.mean_transmittance:.0%}: ΔE {error.mean:.2f}, "
        f"{error.expected_delta_E:.2f} with noise; "
        f"helps above {error.break_even_exposure:,.0f} electrons"
    )
