"""IES TM-27-14, through colour's reader and writer."""

import math
import re
import tempfile
from datetime import UTC, datetime
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
from colour import SpectralDistribution_IESTM2714
from colour.io import Header_IESTM2714

from colour_vora.io.formats.xml_text import checked_xml
from colour_vora.io.labels import SPECTRAL_QUANTITIES
from colour_vora.io.records import Curve, Dataset
from colour_vora.io.source import Source
from colour_vora.io.tables.cells import describe_bad_cell
from colour_vora.spectra.grid import MAXIMUM_WAVELENGTHS
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import printable

_SAMPLE = re.compile(
    r"""<(?:\w+:)?SpectralData\b[^<>]*?wavelength\s*=\s*["']([^"'<>]*)[^<>]*>([^<]*)"""
)


class _Document(SpectralDistribution_IESTM2714):
    """colour's reader, taking the samples as they stand, in any order."""

    wavelengths: Any = None
    values: Any = None


def read_tm2714(source: Source) -> list[Dataset]:
    """Return the one curve in the file."""
    text = checked_xml(source, MAXIMUM_WAVELENGTHS + 1000)
    for sample in _SAMPLE.finditer(text):
        for cell in sample.groups():
            if not _is_finite(cell):
                line = text.count("\n", 0, sample.start()) + 1
                raise source.error(f"line {line}: {describe_bad_cell(cell)}")

    with tempfile.TemporaryDirectory() as folder:
        # colour reads a path, and trusts the declared encoding over the real one.
        path = Path(folder, "spectrum.spdx")
        path.write_text(text, encoding="utf-8")
        with source.parsing("TM-27-14 file"):
            document = _Document(path)

    quantity = document.spectral_quantity
    curve = Curve(
        quantity or "relative",
        np.atleast_1d(document.wavelengths),
        np.atleast_1d(document.values),
    )
    if not np.isfinite(curve.wavelengths + curve.values).all():
        curve.fault = "a SpectralData element holds no finite number"
    name = re.sub(r"\bN/A - | - N/A\b", "", document.name)
    kind = SPECTRAL_QUANTITIES.get(str(quantity).casefold())
    return [Dataset([curve], "" if name in ("Undefined", "N/A") else name, kind)]


def encode_tm2714(name: str, wavelengths: Array, values: Array) -> bytes:
    """Return a filter as a TM-27-14 document."""
    # colour writes in the locale's encoding, so the name goes in afterwards.
    placeholder = "NAME-OF-THE-FILTER"
    document = SpectralDistribution_IESTM2714(
        header=Header_IESTM2714(
            description=placeholder,
            document_creator="colour-vora",
            document_creation_date=f"{datetime.now(UTC):%Y-%m-%d}",
        ),
        spectral_quantity="transmittance",
        transmission_geometry="other",
        data=values,
        domain=wavelengths,
    )
    # colour sets NumPy to print 12 digits, too few to read back the same values.
    with tempfile.TemporaryDirectory() as folder, np.printoptions(legacy=False):
        document.path = path = Path(folder, "filter.spdx")
        document.write()
        text = path.read_text(encoding="ascii")
    # colour writes "None" for what it was not given; those elements are optional.
    text = re.sub(r"\s*<(\w+)>None</\1>", "", text)
    text = text.replace(placeholder, escape(printable(name), quote=False))
    return text.encode("ascii", errors="xmlcharrefreplace")


def _is_finite(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False
