"""Write a filter, given in any of the forms that the door takes."""

from colour import SpectralDistribution

from colour_vora.inputs.arguments import resolve_filter
from colour_vora.io.atomic import write_atomically
from colour_vora.io.formats import FILTER_ENCODERS
from colour_vora.io.source import as_path
from colour_vora.spectra.filters import HoldsFilter, SpectralFilter, faithful_samples
from colour_vora.utilities.hints import FilePath
from colour_vora.utilities.text import listing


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
    held = resolve_filter(filter, "filter")
    if not isinstance(held, SpectralDistribution):
        raise TypeError(f"filter must be a SpectralFilter, not {type(held).__name__}")
    encode = FILTER_ENCODERS.get(as_path(path).suffix.lower())
    if encode is None:
        raise ValueError(f'path "{path}" must end in {listing(FILTER_ENCODERS, "or")}')
    checked = SpectralFilter(held)
    write_atomically(path, encode(checked.name, *faithful_samples(checked)))
