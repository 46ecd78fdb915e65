"""A corrected picture as a TIFF, with its ICC profile and the first shot's metadata."""

import math
import struct
from dataclasses import dataclass
from typing import Any
from xml.dom import minidom
from xml.parsers.expat import ExpatError

import colour
import numpy as np

from colour_vora.calibration.colourspaces import Output, to_connection_space
from colour_vora.io.atomic import replacing
from colour_vora.io.formats.icc import encode_icc
from colour_vora.io.formats.tiff import (
    BYTE,
    LONG,
    LONG8,
    RATIONAL,
    SHORT,
    TEXT,
    UNDEFINED,
    as_tag,
    encode_directory,
)
from colour_vora.photographs.exif import EXIF, GPS, PROFILE, XMP, Exif
from colour_vora.photographs.libraries import opencv
from colour_vora.photographs.photograph import FULL, TRANSPOSED
from colour_vora.photographs.render import in_strips
from colour_vora.utilities.hints import Array, FilePath
from colour_vora.utilities.shared_state import colour_scale

# Noise takes a black this far below 0, and it is still in the gamut.
_SLACK = 0.002
# The entries of a curve in a profile.
_ENTRIES = 4096
_ROWS_PER_STRIP = 64
# What EXIF calls any colourspace but sRGB.
_UNCALIBRATED = 0xFFFF
# With more bytes of pixels than this, the file is a BigTIFF.
_LARGEST_PLAIN_TIFF = 2**32 - 2**28

# The TIFF tags that stay true: the document's name, description, make, model, page,
# resolution, date, artist, copyright and IPTC record, and Windows' title to subject.
_KEPT = {269, 270, 271, 272, 285, 282, 283, 296, 306, 315, 33432, 33723}
_KEPT |= set(range(40091, 40096))
# EXIF's tags. Some raw files keep them among the TIFF's own.
_EXIF_TAGS = {33434, 33437, 34850, 34852, *range(34855, 34859), *range(34864, 34870)}
_EXIF_TAGS |= {*range(36864, 37387), *range(37500, 37523), *range(40960, 42241)}
# Those that describe the first shot's pixels: their components, compression, size,
# colourspace, gamma, mosaic, rendering and identity, and the subject's place in them;
# and the maker's note and the interoperability directory, which point into its file.
_STALE_EXIF = {37121, 37122, 40961, 40962, 40963, 42240, 41730, 41985, 42016}
_STALE_EXIF |= {37396, 41492, 41992, 41993, 41994, 37500, 40965}
# The same in XMP, with any thumbnail. A converter would apply its settings again.
_STALE_XMP = (
    "Orientation ImageWidth ImageLength BitsPerSample Compression SamplesPerPixel "
    "PhotometricInterpretation PlanarConfiguration YCbCrSubSampling YCbCrPositioning "
    "YCbCrCoefficients ReferenceBlackWhite TransferFunction WhitePoint "
    "PrimaryChromaticities XResolution YResolution ResolutionUnit ColorSpace Gamma "
    "PixelXDimension PixelYDimension ComponentsConfiguration CompressedBitsPerPixel "
    "CFAPattern ImageUniqueID NativeDigest ICCProfile ColorMode InstanceID Thumbnails "
    "format"
)
_DESCRIBING_SCHEMAS = ("http://ns.adobe.com/", "http://cipa.jp/", "http://purl.org/dc/")
_CONVERTER_SCHEMAS = ("http://ns.adobe.com/camera-raw", "http://darktable.sf.net/")


@dataclass(frozen=True)
class Losses:
    """The shares of the pixels that are outside the gamut, and brighter than white."""

    out_of_gamut: float
    too_bright: float


def count_losses(colours: Array) -> Losses:
    """Return how much of the linear ``colours`` a file of 16 bits would cut off."""
    cv2 = opencv()
    height, width = colours.shape[:2]

    def count_within(first: int, last: int) -> list[int]:
        return [
            cv2.countNonZero(cv2.inRange(colours[first:last], (low,) * 3, (high,) * 3))
            for low, high in ((-_SLACK, 1e30), (-1e30, 1 + _SLACK))
        ]

    within = np.sum(list(in_strips(count_within, height, width)), axis=0)
    return Losses(*(1 - within / (height * width)).tolist())


def stops_to_fit(colours: Array) -> float:
    """Return the stops, in halves, that leave at most 0.5% of pixels above white."""
    step = max(math.isqrt(colours.size // 10**6), 1)
    brightest = np.percentile(colours[::step, ::step].max(axis=-1), 99.5)
    return -math.ceil(2 * math.log2(max(brightest, 1))) / 2


def write_picture(
    path: FilePath, colours: Array, space: Output, floats: bool, source: Exif, flip: int
) -> None:
    """
    Write linear ``colours`` as they are in ``floats``, or encoded in 16 bits.

    ``source`` has the first shot's tags, and ``flip`` is what turned it upright.
    """
    height, width = colours.shape[:2]
    curve = 1.0 if floats else _tone_curve(space.name)
    name = f"{space.name}, linear" if np.array_equal(curve, 1) else space.name
    # Plain XYZ is what a profile leads to, so it needs no change. The RGB colourspaces
    # that have XYZ's primaries differ from it: their white is all ones.
    to_XYZ = space.to_XYZ if space.name == "XYZ" else to_connection_space(space)
    profile = encode_icc(name, to_XYZ, curve, is_input=False)
    metadata = _still_true(source, flip)
    metadata.tags[PROFILE] = as_tag(UNDEFINED, profile)
    if metadata.exif:  # It needs a ColorSpace, and the versions of EXIF and Flashpix.
        is_sRGB = space.name == "sRGB" and not floats
        metadata.exif[40961] = as_tag(SHORT, 1 if is_sRGB else _UNCALIBRATED)
        metadata.exif.setdefault(36864, as_tag(UNDEFINED, b"0232"))
        metadata.exif.setdefault(40960, as_tag(UNDEFINED, b"0100"))

    # The table goes by the root of a value, to be fine in the shadows.
    table = _encoded(np.linspace(0, 1, FULL + 1) ** 2, curve)

    def encode(first: int, last: int) -> np.ndarray:
        if floats:
            return colours[first:last].astype("<f4", copy=False)
        roots = np.sqrt(colours[first:last].clip(0, 1))
        roots *= FULL
        roots += 0.5
        return table.take(roots.astype(np.uint16), mode="clip")

    with replacing(path) as file:
        file.write(_tiff_head(height, width, floats, metadata))
        for strip in in_strips(encode, height, width):
            file.write(strip.data)


def _tone_curve(name: str) -> Array | float:
    """Return a colourspace's decoding: a gamma or a table; for a log curve, 1."""
    if name not in colour.RGB_COLOURSPACES:
        return 1.0
    codes = np.linspace(0, 1, _ENTRIES)
    # At another scale some of colour's curves follow it, some do not, and ECI's fails.
    with colour_scale(), colour.domain_range_scale("reference"):
        table = colour.RGB_COLOURSPACES[name].cctf_decoding(codes)
    if not np.allclose(table[[0, -1]], [0, 1], atol=1e-4):
        return 1.0
    middle = _ENTRIES // 2
    # A profile holds a gamma in 256ths.
    gamma = round(256 * math.log(table[middle], codes[middle])) / 256
    return gamma if np.allclose(table, codes**gamma, rtol=0.01, atol=1e-6) else table


def _encoded(linear: Array, curve: Array | float) -> np.ndarray:
    if isinstance(curve, np.ndarray):
        codes: Array = np.interp(linear, curve, np.linspace(0, 1, len(curve)))
    else:
        codes = linear ** (1 / curve)
    return (codes * FULL).round().astype("<u2")


def _still_true(source: Exif, flip: int) -> Exif:
    """Return the tags of a shot that hold for the corrected, upright picture too."""
    tags = {code: tag for code, tag in source.tags.items() if code in _KEPT}
    if source.data(270).startswith((b'{"shape"', b"ImageJ=", b"<?xml")):
        tags.pop(270, None)  # It tells a program how the old pixels lie.
    if 282 not in tags or 283 not in tags:  # TIFF needs a resolution, if of no unit.
        tags[282] = tags[283] = as_tag(RATIONAL, [[1, 1]])
        tags[296] = as_tag(SHORT, 1)
    if flip & TRANSPOSED:
        tags[282], tags[283] = tags[283], tags[282]
    if xmp := _xmp_still_true(source.data(XMP)):
        tags[XMP] = as_tag(BYTE, xmp)
    exif = {code: tag for code, tag in source.tags.items() if code in _EXIF_TAGS}
    exif |= source.exif
    exif = {code: tag for code, tag in exif.items() if code not in _STALE_EXIF}
    return Exif(tags, exif, source.gps)


def _xmp_still_true(packet: bytes) -> bytes:
    try:
        document = minidom.parseString(packet.strip(b"\0 \r\n"))
    except (ExpatError, LookupError, ValueError):
        return packet  # What cannot be parsed is better kept than lost.

    def is_stale(node: Any) -> bool:
        schema = node.namespaceURI or ""
        if (
            schema.startswith(_DESCRIBING_SCHEMAS)
            and node.localName in _STALE_XMP.split()
        ):
            return True
        return schema.startswith(_CONVERTER_SCHEMAS)

    # A property is an attribute of a description, or an element in it.
    for description in document.getElementsByTagNameNS("*", "Description"):
        for node in filter(is_stale, list(description.attributes.values())):
            description.removeAttributeNode(node)
        for child in filter(is_stale, list(description.childNodes)):
            description.removeChild(child)
    return "".join(node.toxml() for node in document.childNodes).encode()


def _tiff_head(height: int, width: int, floats: bool, metadata: Exif) -> bytes:
    """
    Return all of an uncompressed RGB TIFF that comes before its pixels.

    tifffile writes no EXIF directory, and Pillow no RGB of more than 8 bits.
    """
    bits = 32 if floats else 16
    row_size = 3 * width * bits // 8
    is_big = height * row_size > _LARGEST_PLAIN_TIFF
    pointer = LONG8 if is_big else LONG
    starts = row_size * np.arange(0, height, _ROWS_PER_STRIP)
    tags = metadata.tags | {
        256: as_tag(LONG, width),
        257: as_tag(LONG, height),
        258: as_tag(SHORT, [bits] * 3),  # BitsPerSample
        259: as_tag(SHORT, 1),  # Compression: none
        262: as_tag(SHORT, 2),  # PhotometricInterpretation: RGB
        273: as_tag(pointer, starts),  # StripOffsets, for now from the first pixel
        277: as_tag(SHORT, 3),  # SamplesPerPixel
        278: as_tag(LONG, _ROWS_PER_STRIP),
        279: as_tag(pointer, np.diff(starts, append=height * row_size)),
        284: as_tag(SHORT, 1),  # PlanarConfiguration: interleaved
        305: as_tag(TEXT, "colour-vora"),  # Software
        339: as_tag(SHORT, [3 if floats else 1] * 3),  # SampleFormat
    }
    # After 16 bytes for the header come the EXIF, the GPS and the main directory.
    body = b""
    for code, directory in ((EXIF, metadata.exif), (GPS, metadata.gps)):
        if directory:
            tags[code] = as_tag(pointer, 16 + len(body))
            body += encode_directory(directory, 16 + len(body), is_big)
    main = 16 + len(body)
    first_pixel = main + len(encode_directory(tags, main, is_big))
    first_pixel += -first_pixel % 4  # So that floats can be mapped into memory.
    tags[273] = as_tag(pointer, first_pixel + starts)
    if is_big:
        header = struct.pack("<4sIQ", b"II+\0", 8, main)
    else:
        header = struct.pack("<4sI8x", b"II*\0", main)
    head = header + body + encode_directory(tags, main, is_big)
    return head.ljust(first_pixel, b"\0")
