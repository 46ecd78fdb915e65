"""A PNG: what its chunks say, and its pixels."""

import struct
import zlib
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import numpy as np

from colour_vora.io.formats.tiff import BYTE, TEXT, UNDEFINED, as_tag
from colour_vora.photographs.developed_files import as_photograph, guess_from_depth
from colour_vora.photographs.encodings import (
    SRGB,
    power,
    primaries_of,
    stated_encoding,
)
from colour_vora.photographs.exif import PROFILE, XMP, Exif, read_tiff_tags
from colour_vora.photographs.libraries import library
from colour_vora.photographs.photograph import (
    LINEAR,
    Encoding,
    Header,
    Photograph,
    PictureError,
    Reading,
)

# The TIFF tags that stand for a PNG's texts, and their types.
_TEXTS = {
    b"Description": (270, TEXT),
    b"Author": (315, TEXT),
    b"Copyright": (33432, TEXT),
    b"XML:com.adobe.xmp": (XMP, BYTE),
}
# The most bytes of a text or a profile.
_MOST_BYTES = 2**26
_INCH = 0.0254
# The chunk cICP has the codes of ITU-T H.273.
_TRANSFERS = {8: LINEAR, 13: SRGB}
_PRIMARIES = {1: "sRGB", 9: "ITU-R BT.2020", 12: "Display P3"}


def png_header(path: Path) -> Header:
    """Return the header of a PNG."""
    exif = Exif()
    chunks = {}
    # Pillow would refuse a long text, and miss the chunks that follow the pixels.
    with path.open("rb") as file:
        file.seek(8)
        while b"IEND" not in chunks and len(start := file.read(8)) == 8:
            size, name = struct.unpack(">I4s", start)
            end = file.tell() + size + 4  # A checksum follows.
            chunks[name] = b"" if name == b"IDAT" else file.read(min(size, _MOST_BYTES))
            with suppress(zlib.error, IndexError, ValueError):  # A damaged tag.
                _add_tags(name, chunks[name], exif)
            file.seek(end)
    width, height, bits = struct.unpack_from(">IIB", chunks[b"IHDR"])
    guess = guess_from_depth(bits)
    return Header(
        path, height, width, exif.flip, exif, _read, _encoding(chunks, exif), guess
    )


def _add_tags(name: bytes, content: bytes, exif: Exif) -> None:
    """Add what a chunk holds to ``exif``, as TIFF's tags."""
    key, _, text = content.partition(b"\0")
    if name == b"eXIf":
        read_tiff_tags(BytesIO(content), exif)
    elif name == b"iCCP":
        exif.tags[PROFILE] = as_tag(UNDEFINED, _inflated(text[1:]))
    elif name == b"pHYs" and content[8] == 1:  # The pixels in a metre.
        exif.add_resolution(_INCH * np.frombuffer(content, ">u4", 2))
    elif name in (b"tEXt", b"zTXt", b"iTXt") and key in _TEXTS:
        if name == b"iTXt":  # UTF-8, after two flags, a language and a translated key.
            body = text[2:].split(b"\0", 2)[2]
            words = (_inflated(body) if text[0] else body).decode(errors="replace")
        else:
            words = (_inflated(text[1:]) if name == b"zTXt" else text).decode("latin-1")
        code, tiff_type = _TEXTS[key]
        exif.tags.setdefault(code, as_tag(tiff_type, words))


def _inflated(data: bytes) -> bytes:
    return zlib.decompressobj().decompress(data, _MOST_BYTES)


def _encoding(chunks: dict[bytes, bytes], exif: Exif) -> Encoding | None:
    """Return what a PNG states, by the specification's order of precedence."""
    if b"cICP" in chunks:
        primaries, transfer, _, is_full_range = chunks[b"cICP"]
        if not is_full_range:
            return replace(LINEAR, name=None, fault="the narrow range of video")
        if transfer not in _TRANSFERS:
            return replace(LINEAR, name=None, fault="an HDR or video tone curve")
        space = _PRIMARIES.get(primaries)
        return replace(
            _TRANSFERS[transfer], primaries=primaries_of(space) if space else None
        )
    if PROFILE not in exif.tags:
        if b"sRGB" in chunks:
            return SRGB
        if gamma := int.from_bytes(chunks.get(b"gAMA", b"")):
            return power(100_000 / gamma)
    return stated_encoding(exif)


def _read(header: Header, reading: Reading) -> Photograph:
    if fault := reading.encoding.fault:
        raise PictureError(
            header.path,
            f"has {fault}; convert it to an RGB working space, or give encoding= if "
            "its values are linear or sRGB over their full range",
        )
    samples = np.atleast_3d(library("imagecodecs").png_decode(header.path.read_bytes()))
    pixels = samples[..., : 3 if samples.shape[2] > 2 else 1]  # Any other is alpha.
    return as_photograph(pixels, np.iinfo(pixels.dtype).max, header, reading)
