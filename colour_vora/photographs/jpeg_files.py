"""
A JPEG: the kinds that are read right, and whether its data are whole.

Decoders fill a hole in the data, and raise nothing. But the pixels of a whole file need
exactly the data of its scans. So they stay the same if bytes are added at the end of a
scan, and they change if its last bytes are replaced.
"""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PIL import JpegImagePlugin

from colour_vora.io.formats.tiff import BYTE, UNDEFINED, as_tag
from colour_vora.photographs.developed_files import as_photograph
from colour_vora.photographs.encodings import SRGB, stated_encoding
from colour_vora.photographs.exif import IPTC, PROFILE, XMP, read_exif
from colour_vora.photographs.libraries import library
from colour_vora.photographs.photograph import (
    Header,
    Photograph,
    PictureError,
    Reading,
    refusal,
)

# A marker that starts a segment, and one at which a scan's coding starts afresh.
_MARKER = re.compile(rb"\xff[^\0\x01\xd0-\xd8\xff]")
_RESTART = re.compile(rb"\xff[\xd0-\xd7]")
# The markers of a frame with each coding, of a scan, and of the end.
_HUFFMAN_FRAMES = b"\xc0\xc1\xc2\xc3"
_FRAMES = _HUFFMAN_FRAMES + b"\xc9\xca\xcb"
_SCAN = b"\xff\xda"
_END = b"\xff\xd9"
# Any bytes that hold no marker.
_FILLER = bytes(range(90, 250, 5))
# So many of a scan's last bytes are replaced. Fewer stray ones raise no doubt.
_TAIL = 8
# Where Photoshop's segment keeps the IPTC record.
_IPTC_RESOURCE = 0x0404


def jpeg_header(path: Path) -> Header:
    """Return the header of a JPEG."""
    for segment in _segments(path):
        if segment[1] in _FRAMES and segment[4] != 8:
            raise refusal(path, f"a JPEG of {segment[4]} bits")
    # This class, unlike Image.open, leaves the limit on the size to us.
    with JpegImagePlugin.JpegImageFile(path) as image:
        info: dict[Any, Any] = image.info
    if image.mode == "CMYK":
        raise refusal(path, "a CMYK JPEG")
    exif = read_exif(path)
    if info.get("jfif_unit") and "dpi" in info:  # Otherwise Pillow makes one up.
        exif.add_resolution(info["dpi"])
    for code, tiff_type, data in (
        (PROFILE, UNDEFINED, info.get("icc_profile")),
        (XMP, BYTE, info.get("xmp")),
        (IPTC, UNDEFINED, info.get("photoshop", {}).get(_IPTC_RESOURCE)),
    ):
        if data:
            exif.tags[code] = as_tag(tiff_type, data)
    stated = stated_encoding(exif)
    return Header(path, image.height, image.width, exif.flip, exif, _read, stated, SRGB)


def _segments(path: Path) -> list[bytes]:
    """Return each marker with all that follows it, up to the next."""
    data = path.read_bytes()
    segments = []
    start = 0
    length = 0  # Within a segment's stated length, nothing is a marker.
    while found := _MARKER.search(data, start + 2 + length):
        segments.append(data[start : found.start()])
        if found[0] == _END:
            return [*segments, _END]
        start = found.start()
        length = int.from_bytes(data[start + 2 : start + 4])
    raise PictureError(path, "is cut short or damaged: it lacks its end")


def _read(header: Header, reading: Reading) -> Photograph:
    decode = library("imagecodecs").jpeg8_decode
    segments = _segments(header.path)
    pixels = decode(b"".join(segments))
    photograph = as_photograph(np.atleast_3d(pixels), 255, header, reading)

    def gives_same_pixels(changed: list[bytes]) -> bool:
        return np.array_equal(decode(b"".join(changed)), pixels)

    # With arithmetic coding, a whole scan may rightly stop early.
    if not any(segment[1] in _HUFFMAN_FRAMES for segment in segments):
        return photograph
    if not gives_same_pixels(list(map(_lengthened, segments))):
        raise PictureError(header.path, "is cut short or damaged: it lacks data")
    for i, segment in enumerate(segments):
        # Few different bytes are padding, or an even area that any filler gives too.
        interval = _RESTART.split(segment)[-1]
        is_varied = len(interval) > len(_FILLER) and len(set(interval[-_TAIL:])) > 3
        if segment.startswith(_SCAN) and is_varied:
            changed = segments.copy()
            changed[i] = segment[:-_TAIL].rstrip(b"\xff") + _FILLER
            if gives_same_pixels(changed):
                doubt = "it has more data than its pixels need, and may be damaged"
                return replace(photograph, doubt=doubt)
    return photograph


def _lengthened(segment: bytes) -> bytes:
    """Return a scan with filler after each of its intervals, and one interval more."""
    if not segment.startswith(_SCAN):
        return segment
    *intervals, last = _RESTART.split(segment)
    # Damage may have clipped the block in which the data ran out, so that it shows no
    # change. This much filler reaches the blocks after it.
    last = last.rstrip(b"\xff") + 40 * _FILLER
    # The restart markers are numbered afresh, so that a lost interval shows too.
    return b"".join(
        interval.rstrip(b"\xff") + _FILLER + bytes([0xFF, 0xD0 + i % 8])
        for i, interval in enumerate([*intervals, last, b""])
    )
