"""
Design a filter for your own light
==================================

This is the everyday job, from end to end. It reads a measured light, scores a camera
under it, designs a filter for it, saves the filter, and hands it to colour.
"""

# %%
# Read the light
# --------------
#
# A spectrometer's export will do, in any of the :doc:`formats </formats>`. So that this
# script runs anywhere, it first writes such a file, with the spectrum of a white LED.

import tempfile
from pathlib import Path

import colour
import numpy as np

import colour_vora as cv

folder = tempfile.TemporaryDirectory()
light_file = Path(folder.name, "studio.csv")
led = colour.SDS_ILLUMINANTS["LED-B3"]
table = np.column_stack([led.wavelengths, led.values])
np.savetxt(light_file, table, delimiter=",", header="nm,power", comments="")

# %%
# A file may hold several lights, so :func:`~colour_vora.read_illuminants` returns them
# by name. A file's only light is named after the file.

light = cv.read_illuminants(light_file)["studio"]

# %%
# Score the camera under it
# -------------------------
#
# For a camera of your own, use :func:`~colour_vora.read_sensitivities`. The plain
# Vora-Value takes no account of the light. The :term:`weighted Vora-Value` does, over a
# set of real samples, here the 190 that are named "rawtoaces". For the colour error,
# the matrix is fitted to those samples, and judged on 99 others.

camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
weighted = cv.vora_value(camera, illuminants=light, reflectances="rawtoaces")
bare = cv.colour_error(camera, illuminants=light, training="rawtoaces")
print(f"Vora-Value {cv.vora_value(camera):.4f}, weighted {weighted:.4f}")
print(f"Simulated ΔE under the light: mean {bare.mean:.2f}, worst {bare.maximum:.2f}")

# %%
# Design for it
# -------------
#
# The default design is for the Vora-Value, and so is the same under every light. To
# design for one light, give that light to a :class:`~colour_vora.DeltaEObjective`. The
# :term:`floor` of 0.6 makes the filter pass at least 60% of the light on average.

objective = cv.DeltaEObjective(illuminants=light, method="CIE 2000")
design = cv.optimise_filter(camera, objective=objective, mean_transmittance=0.6)
general = cv.optimise_filter(camera, mean_transmittance=0.6)

designs = {"For the Vora-Value": general, "For this light": design}
for name, found in designs.items():
    error = cv.colour_error(
        camera, transmittance=found, illuminants=light, training="rawtoaces"
    )
    print(f"{name}: mean ΔE {error.mean:.2f}, worst {error.maximum:.2f}")
cv.plotting.plot_filter(designs)

# %%
# Save the filter, and read it back
# ---------------------------------

filter_file = Path(folder.name, "filter.csv")
cv.write_filter(design, filter_file)
filter = cv.read_filter(filter_file)
folder.cleanup()
print(f"{filter.name} passes {filter.mean_transmittance:.0%}")

# %%
# Hand it to colour
# -----------------
#
# The filter is a ``colour.SpectralDistribution``. So ``colour.sd_to_XYZ`` gives its
# colour under the light, where a clear filter would have a Y of 100.

XYZ = colour.sd_to_XYZ(filter, illuminant=light)
print(f"XYZ {XYZ.round(1)}, xy {colour.XYZ_to_xy(XYZ).round(4)}")

# %%
# colour's plots take it too. Here are the light, and what the filter leaves of it.

filtered_light = filter.apply(light)
colour.plotting.plot_multi_sds([light, filtered_light], y_label="Spectral power")
