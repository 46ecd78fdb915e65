"""
Two shots, or a tunable lamp
============================

:term:`Two shots <two shots>` of a still scene, through different filters, give six
channels. Each :term:`route` is designed on the 190 rawtoaces patches, and judged on
other colours, the 99 CIE 2017 samples. The exposure is a million :term:`electrons`,
which has the noise of a well-lit patch of 10 × 10 pixels. All figures are simulated.
The gels need the extra ``lee``.
"""

import colour

import colour_vora as cv

camera = "Nikon 5100 (NPL)"
leds = [colour.sd_gaussian(peak, 15) for peak in range(420, 680, 30)]
routes = {
    "Two gels": cv.optimise_shots(camera, catalogue="lee"),
    "Two designed curves": cv.optimise_shots(camera),
    "Nine LEDs, two shots": cv.optimise_lamp(camera, leds, shots=2),
}
judged = {"noise": 1e6, "training": "rawtoaces"}
for name, shots in {"Bare": None, **routes}.items():
    error = cv.colour_error(camera, shots=shots, **judged)
    print(f"{name:22} ΔE {error.expected_delta_E:.2f}")

cv.plotting.plot_summary(camera, shots=routes["Two gels"], **judged)

# %%
# The gain rests on small differences between the shots. Here the gels and the camera
# differ a little from their published curves. The error stays low only if the matrix
# is refitted to them, as it is when you photograph a chart.

print(
    cv.analyse_tolerance(
        camera, routes["Two gels"], vary_camera=True, draws=100, **judged
    )
)
