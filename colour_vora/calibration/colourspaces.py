"""The colourspace that a matrix leads to."""

from dataclasses import dataclass

import colour
import numpy as np

from colour_vora.inputs.charts import adapting
from colour_vora.io.formats.icc import ICC_WHITE
from colour_vora.utilities.checks import choose
from colour_vora.utilities.hints import Array


@dataclass(frozen=True, eq=False)
class Output:
    """A linear colourspace: its matrix ``to_XYZ``, and its ``white`` in XYZ."""

    name: str
    to_XYZ: Array
    white: Array
    #: How colours under another light are brought to that white.
    adaptation: str
    #: Whether it may be the user's own, whose name colour does not know.
    may_be_custom: bool = False

    def from_XYZ(self, white: Array) -> Array:
        """Return the matrix to this space from XYZ under a ``white``."""
        return np.linalg.solve(
            self.to_XYZ, adapting(white, self.white, self.adaptation)
        )


def as_adaptation(adaptation: object) -> str:
    """Return a user's chromatic adaptation transform."""
    return choose(adaptation, colour.CHROMATIC_ADAPTATION_TRANSFORMS, "adaptation")


def as_output(colourspace: object, white: Array, adaptation: str) -> Output:
    """Return a user's ``colourspace``. XYZ keeps the illuminant's own ``white``."""
    if not isinstance(colourspace, colour.RGB_Colourspace):
        name = choose(
            colourspace, ["XYZ", "CIE XYZ", *colour.RGB_COLOURSPACES], "colourspace"
        )
        if name in ("XYZ", "CIE XYZ"):
            return Output("XYZ", np.eye(3), white, adaptation)
        colourspace = colour.RGB_COLOURSPACES[name]
    assert isinstance(colourspace, colour.RGB_Colourspace)
    # Derived, since the published matrices are rounded too far to keep white.
    to_XYZ = colour.normalised_primary_matrix(
        colourspace.primaries, colourspace.whitepoint
    )
    custom = colourspace.name not in colour.RGB_COLOURSPACES
    return Output(colourspace.name, to_XYZ, to_XYZ.sum(axis=1), adaptation, custom)


def to_connection_space(output: Output) -> Array:
    """Return the matrix from ``output`` to XYZ under D50, as ICC profiles adapt it."""
    return adapting(output.white, ICC_WHITE, "Bradford") @ output.to_XYZ
