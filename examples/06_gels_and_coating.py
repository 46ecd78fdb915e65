"""
A gel stack and a coating
=========================

The best pair of gels that can be bought, against a multilayer made to order. The gels
need the extra ``lee``.
"""

import colour

import colour_vora as cv

camera = cv.MSDS_CAMERAS["Canon EOS 5D Mark II"]
gels = cv.search_catalogue(camera, "lee", shape=colour.SpectralShape(405, 700, 5))[0]
print(f"{gels.filter.name}: {gels.vora_value_unfiltered:.4f} → {gels.vora_value:.4f}")
cv.plotting.plot_filter(gels.filter)

# %%
# A coating goes further. The second design allows for a 2% error in each layer.

coatings = {
    "Nominal": cv.optimise_coating(camera),
    "Allowing for 2%": cv.optimise_coating(camera, thickness_error=0.02),
}
for name, coating in coatings.items():
    print(
        f"{name}: {coating.vora_value:.4f}, nm {coating.thicknesses.round().tolist()}"
    )
cv.plotting.plot_filter(coatings["Allowing for 2%"].filter)

# %%
# It is a little worse on paper, and better once it has been made.

spreads = {name: cv.analyse_tolerance(camera, c) for name, c in coatings.items()}
cv.plotting.plot_tolerance(spreads)
