"""
A gel stack and a coating
=========================

The best gels that can be bought, against a multilayer made to order. The gels need the
extra ``lee``.

The search tries every gel and every pair, with a :term:`floor` of 60% on the light. At
the default floor of 30%, the winner adds a neutral density to the gel that is found
here. That halves the light, and gains only 0.002 of Vora-Value.
"""

import colour

import colour_vora as cv

camera = cv.MSDS_CAMERAS["Canon EOS 5D Mark II"]
shape = colour.SpectralShape(405, 700, 5)  # Where the gels were measured.
stacks = cv.search_catalogue(
    camera, "lee", mean_transmittance=0.6, count=3, shape=shape
)
print(f"The bare camera scores {stacks[0].vora_value_unfiltered:.4f}.")
print(stacks)
cv.plotting.plot_filter(stacks[0])

# %%
# A coating goes further. The first design takes its layers to be exact, and the second
# allows for an error of 2% in each one's thickness.

coatings = {
    "Exact layers": cv.optimise_coating(camera),
    "Allowing for 2%": cv.optimise_coating(camera, thickness_error=0.02),
}
for name, coating in coatings.items():
    light = coating.mean_transmittance
    print(f"{name}: Vora-Value {coating.vora_value:.4f}, passing {light:.0%}")
cv.plotting.plot_filter(coatings)

# %%
# The second scores a little less as designed. But of a thousand simulated copies of
# each, its worst are better.

spreads = {name: cv.analyse_tolerance(camera, c) for name, c in coatings.items()}
cv.plotting.plot_tolerance(spreads)
