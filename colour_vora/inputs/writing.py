"""The public way to write a filter. It takes keys, which ``io`` knows nothing of."""

from colour import SpectralDistribution

from colour_vora.inputs.arguments import resolve_filter
from colour_vora.io import writing
from colour_vora.spectra.filters import HoldsFilter
from colour_vora.utilities.hints import FilePath


def write_filter(
    filter: SpectralDistribution | HoldsFilter | FilePath, path: FilePath
) -> None:
    """
    Write a filter, in full precision and atomically, replacing any file there.

    Parameters
    ----------
    filter
        Transmittance from 0 to 1, a result that holds a filter, a key of
        :data:`SDS_FILTERS`, or another file. A product of filters gains samples where
        it bends between its own.
    path
        Its extension chooses the format: ``.csv``; ``.json`` for rawtoaces; or
        ``.spdx`` or ``.xml`` for IES TM-27-14.

    Examples
    --------
    >>> import colour_vora as cv
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "warm.csv")
    >>> cv.write_filter(cv.SpectralFilter({400: 0.4, 700: 0.9}, name="Warm"), path)
    >>> print(path.read_text(), end="")
    wavelength,Warm
    400.0,0.4
    700.0,0.9
    >>> folder.cleanup()
    """
    writing.write_filter(resolve_filter(filter, "filter"), path)  # type: ignore[arg-type]
