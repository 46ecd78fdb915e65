"""
The paper, step by step
=======================

This follows Zhu and Finlayson (2020) in their own symbols. Each formula is written out
in NumPy, beside the function that computes it. The :doc:`theory page </theory>` has the
derivations.
"""

# %%
# The projectors
# --------------
#
# :math:`Q` is the camera and :math:`X` the observer, each on 31 wavelengths. The
# Vora-Value compares the projectors onto their columns.

import colour
import matplotlib.pyplot as plt
import numpy as np

import colour_vora as cv

wavelengths = cv.SPECTRAL_SHAPE_VORA.wavelengths
Q = colour.MSDS_CAMERA_SENSITIVITIES["Nikon 5100 (NPL)"][wavelengths]
X = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"][wavelengths]

P_Q = Q @ np.linalg.inv(Q.T @ Q) @ Q.T
P_X = cv.projector(X)
print(f"By the projectors {np.trace(P_Q @ P_X) / 3:.6f}")
print(f"By vora_value     {cv.vora_value(Q):.6f}")

# %%
# The value behind a filter
# -------------------------
#
# A filter :math:`f` turns the camera into :math:`FQ`, where
# :math:`F = \operatorname{diag}(f)`. This one is slightly blue.

f = np.linspace(0.9, 0.5, len(wavelengths))
F = np.diag(f)
P_FQ = cv.projector(F @ Q)
print(f"By the projectors {np.trace(P_FQ @ P_X) / 3:.6f}")
print(f"By vora_value     {cv.vora_value(Q, transmittance=f):.6f}")

# %%
# The gradient
# ------------
#
# :ref:`Theorem 1 <gradient>` gives the gradient with respect to the filter.
# Central differences check it: each row of ``f + steps`` is the filter with one
# wavelength raised a little.

identity = np.eye(len(wavelengths))
theorem_1 = 2 / 3 * np.diag(np.linalg.inv(F) @ P_FQ @ P_X @ (identity - P_FQ))
gradient = cv.vora_gradient(Q, transmittance=f)

h = 1e-5
steps = h * identity
raised = cv.vora_value(Q, transmittance=f + steps)
lowered = cv.vora_value(Q, transmittance=f - steps)
differences = (raised - lowered) / (2 * h)
print(f"Theorem 1 differs from vora_gradient by {abs(theorem_1 - gradient).max():.0e}")
print(f"and from the central differences by {abs(theorem_1 - differences).max():.0e}")

figure, axes = plt.subplots(figsize=(7, 3.5), layout="constrained")
axes.plot(wavelengths, theorem_1, label="Theorem 1")
axes.plot(wavelengths, differences, "o", label="Central differences")
axes.axhline(0, color="grey", linewidth=0.5)
axes.set(xlabel="Wavelength λ (nm)", ylabel="∂ν / ∂f", title="The gradient")
axes.legend()

# %%
# The basis
# ---------
#
# A smooth filter is :math:`f = Bc`. By default :math:`B` holds eight cosines. The
# gradient with respect to the coefficients :math:`c` is :math:`B^T \nabla\nu`.

design = cv.optimise_filter(Q)
B = design.basis
c = design.coefficients
print(f"B is {B.shape}, and c is\n{c.round(3)}")
print(f"B c differs from the filter by {abs(B @ c - design.filter.values).max():.0e}")

by_c = cv.vora_gradient(Q, transmittance=f, basis=B)
print(f"The gradient differs from Bᵀ∇ν by {abs(by_c - B.T @ gradient).max():.0e}")

# %%
# The same derivatives show that the design is a maximum. Its gradient vanishes, and no
# eigenvalue of its Hessian is positive. One is zero, because dimming a filter does not
# change the Vora-Value. (A design that presses against its lower bound would keep a
# gradient that points out of the bounds.)

slope = cv.vora_gradient(Q, transmittance=B @ c, basis=B)
hessian = cv.vora_hessian(Q, transmittance=B @ c, basis=B)
curvatures = np.linalg.eigvalsh(hessian)
print(f"The gradient's length is {np.linalg.norm(slope):.0e}")
print(f"The Hessian's eigenvalues are\n{curvatures.round(4)}")

# %%
# Newton's method against gradient ascent
# ---------------------------------------
#
# Both reach the same filter. Newton's method needs far fewer steps, because it knows
# the curvature. It uses :ref:`a corrected Hessian <paper>`, with a safeguard.

designs = {
    "Newton": cv.optimise_filter(Q, method="Newton"),
    "Gradient ascent": cv.optimise_filter(Q, method="Gradient"),
}
for name, found in designs.items():
    print(f"{name:16} {found.vora_value:.6f} in {found.iterations} steps")
cv.plotting.plot_convergence(designs)
