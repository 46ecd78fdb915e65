"""
Squared colour differences, with their gradients by the second colour.

Colours are ``(3, ...)`` arrays of L*, a* and b*. The formulas are those of
``colour.delta_E``, which offers no derivatives, and so are the symbols: 1 marks the
reference, and 2 the other colour.
"""

from collections.abc import Callable

import numpy as np

from colour_vora.utilities.hints import Array

_TINY = 1e-30


def _cie_1976(reference: Array, Lab: Array) -> tuple[Array, Array]:
    difference = Lab - reference
    return np.einsum("i...,i...->...", difference, difference), 2 * difference


def _cie_1994(reference: Array, Lab: Array) -> tuple[Array, Array]:
    """Return ``ΔL² + weight_C ΔC² + weight_H ΔH²``, and its gradient."""
    C_1 = np.hypot(*reference[1:])
    C_2 = np.hypot(*Lab[1:])
    weight_C = (1 + 0.045 * C_1) ** -2
    weight_H = (1 + 0.015 * C_1) ** -2
    difference = Lab - reference
    # ΔH² = Δa² + Δb² − ΔC².
    chroma = (weight_C - weight_H) * (C_2 - C_1)
    gradient = 2 * difference
    gradient[1:] = gradient[1:] * weight_H + 2 * chroma * Lab[1:] / (C_2 + _TINY)
    plane = weight_H * np.square(difference[1:]).sum(axis=0)
    return difference[0] ** 2 + plane + chroma * (C_2 - C_1), gradient


def _chroma_ramp(C: Array) -> tuple[Array, Array]:
    """Return √(C⁷ / (C⁷ + 25⁷)) and its derivative."""
    share = C**7 / (C**7 + 25.0**7)
    ramp = np.sqrt(share)
    return ramp, 3.5 * ramp * (1 - share) / (C + _TINY)


def _cie_2000(reference: Array, Lab: Array) -> tuple[Array, Array]:
    """Return ``x² + y² + z² + R_T y z``: lightness, chroma, hue, and their rotation."""
    L_1, a_1, b_1 = reference
    L_2, a_2, b_2 = Lab

    # p is the standard's a′, and C and h are its C′ and h′, in radians.
    C_ab = np.hypot(a_2, b_2)
    ramp, ramp_slope = _chroma_ramp((np.hypot(a_1, b_1) + C_ab) / 2)
    stretch = 1.5 - ramp / 2
    p_1 = stretch * a_1
    p_2 = stretch * a_2
    C_1 = np.hypot(p_1, b_1) + _TINY
    C_2 = np.hypot(p_2, b_2) + _TINY
    h_1 = np.arctan2(b_1, p_1)
    dh = (np.arctan2(b_2, p_2) - h_1 + np.pi) % (2 * np.pi) - np.pi
    # The means of the two colours.
    h = (h_1 + dh / 2) % (2 * np.pi)
    C = (C_1 + C_2) / 2
    L = (L_1 + L_2) / 2 - 50

    T = np.ones_like(h)
    T_slope = np.zeros_like(h)
    for size, k, phase in ((-0.17, 1, -30), (0.24, 2, 0), (0.32, 3, 6), (-0.2, 4, -63)):
        T += size * np.cos(k * h + np.radians(phase))
        T_slope -= size * k * np.sin(k * h + np.radians(phase))
    offset = (h - np.radians(275)) / np.radians(25)
    angle = np.radians(60) * np.exp(-(offset**2))
    R_C, R_C_slope = _chroma_ramp(C)
    R_T = -2 * R_C * np.sin(angle)
    S_L = 1 + 0.015 * L**2 / np.sqrt(20 + L**2)
    S_C = 1 + 0.045 * C
    S_H = 1 + 0.015 * C * T
    root = np.sqrt(C_1 * C_2)
    x = (L_2 - L_1) / S_L
    y = (C_2 - C_1) / S_C
    z = 2 * root * np.sin(dh / 2) / S_H

    # Backwards through the same steps: by_q is the derivative of the result by q.
    by_y = 2 * y + R_T * z
    by_z = 2 * z + R_T * y
    by_S_H = -by_z * z / S_H
    by_C = (
        0.015 * T * by_S_H
        - 0.045 * by_y * y / S_C
        - 2 * y * z * R_C_slope * np.sin(angle)
    )
    by_h = 0.015 * C * T_slope * by_S_H
    by_h += 4 * y * z * R_C * np.cos(angle) * angle * offset / np.radians(25)
    by_dh = by_z * root * np.cos(dh / 2) / S_H
    by_C_1 = (by_C + by_z * z / C_1) / 2 - by_y / S_C
    by_C_2 = (by_C + by_z * z / C_2) / 2 + by_y / S_C
    by_h_1 = by_h / 2 - by_dh
    by_h_2 = by_h / 2 + by_dh
    by_p_1 = (by_C_1 * p_1 - by_h_1 * b_1 / C_1) / C_1
    by_p_2 = (by_C_2 * p_2 - by_h_2 * b_2 / C_2) / C_2
    by_C_ab = -(by_p_1 * a_1 + by_p_2 * a_2) * ramp_slope / (4 * C_ab + _TINY)
    S_L_slope = 0.015 * L * (40 + L**2) / (20 + L**2) ** 1.5
    gradient = [
        x * (2 - x * S_L_slope) / S_L,
        by_p_2 * stretch + by_C_ab * a_2,
        (by_C_2 * b_2 + by_h_2 * p_2 / C_2) / C_2 + by_C_ab * b_2,
    ]
    return x**2 + y**2 + z**2 + R_T * y * z, np.array(gradient)


SQUARED_DIFFERENCE_METHODS: dict[str, Callable[[Array, Array], tuple[Array, Array]]] = {
    "CIE 1976": _cie_1976,
    "CIE 1994": _cie_1994,
    "CIE 2000": _cie_2000,
}
