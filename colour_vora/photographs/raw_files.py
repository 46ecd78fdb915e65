"""A camera's raw file, through LibRaw: the kinds that it reads right, and no others."""

import errno
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from colour_vora.photographs.clipping import sampling_step, saturation_levels
from colour_vora.photographs.exif import Exif, read_exif
from colour_vora.photographs.libraries import library
from colour_vora.photographs.photograph import (
    FULL,
    LINEAR_UP_TO,
    Header,
    Photograph,
    PictureError,
    Reading,
    refusal,
)
from colour_vora.photographs.tiff_files import tiff_pages
from colour_vora.utilities.hints import Array

# The tags of a DNG.
_LINEARISATION_TABLE = 50712
_BLACK_PATTERN = 50713
_BLACK_LEVEL = 50714
_MOSAIC_SIZE = 33421
_MOSAIC_LAYOUT = 50711
_WHITE_LEVEL = 50717
_ANALOG_BALANCE = 50727
_BLACK_DELTAS = {50715: "BlackLevelDeltaH", 50716: "BlackLevelDeltaV"}
_ACTIVE_AREA = 50829
# SubTileBlockSize, RowInterleaveFactor and ColumnInterleaveFactor: LibRaw ignores them.
_INTERLEAVING = (50974, 50975, 52547)
_OPCODE_LISTS = (51008, 51009, 51022)

# A DNG's compressions.
_UNCOMPRESSED = 1
_LOSSLESS_JPEG = 7
_DEFLATE = 8
_LOSSY_JPEG = 34892
# Opcodes that bend the values. LibRaw applies only the second, and only if lossy.
_MAP_TABLE = 7
_MAP_POLYNOMIAL = 8
# Opcodes that change the values from place to place. LibRaw applies none.
_SHADING_OPCODES = {
    3: "vignetting correction (FixVignetteRadial)",
    9: "gain map (GainMap)",
    10: "offset for each row (DeltaPerRow)",
    11: "offset for each column (DeltaPerColumn)",
    12: "gain for each row (ScalePerRow)",
    13: "gain for each column (ScalePerColumn)",
}
_OTHER_MOSAIC = "a raw file with a quad Bayer or other uncommon mosaic"
# A smaller gain would leave a channel too few of LibRaw's 16 bits.
_LEAST_GAIN = 1 / 16


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """Yield rawpy's file, and tell its other faults from damage."""
    rawpy = library("rawpy")
    try:
        with rawpy.RawPy() as raw:
            raw.open_file(str(path))
            yield raw
    except (rawpy.LibRawUnsufficientMemoryError, rawpy.LibRawMemPoolOverflowError):
        raise MemoryError from None
    except (rawpy.LibRawFileUnsupportedError, rawpy.LibRawTooBigError):
        kind = "neither a TIFF, a PNG, a JPEG nor a raw file that LibRaw can unpack"
        raise refusal(path, kind) from None
    except OSError as error:
        if error.errno is not None:
            raise
        code, text = error.args[0]  # rawpy gives the two as one argument.
        if code == errno.ENOMEM:
            raise MemoryError from None
        raise OSError(code, text, str(path)) from None


def raw_header(path: Path) -> Header:
    """Return the header of a raw file that is no DNG."""
    with _opened(path) as raw:
        sizes = raw.sizes
    return Header(
        path, sizes.height, sizes.width, sizes.flip, read_exif(path), _develop
    )


def dng_header(path: Path, page: Any) -> Header:
    """Return the header of a DNG, whose raw values are in tifffile's ``page``."""
    tags = read_exif(path, page.offset)
    opcodes = _opcodes(tags)
    holds_floats = page.dtype is not None and page.dtype.kind == "f"
    if page.compression == _LOSSY_JPEG:
        # LibRaw takes the black level off after the polynomial, in the wrong units.
        if tags.numbers(_BLACK_LEVEL, 0).any():
            raise refusal(path, "a lossy DNG with a black level")
        if _MAP_POLYNOMIAL not in opcodes or _LINEARISATION_TABLE in tags.tags:
            raise refusal(path, "a lossy DNG whose tone curve is not a MapPolynomial")
    elif opcodes & {_MAP_TABLE, _MAP_POLYNOMIAL}:
        raise refusal(path, "a DNG with a tone curve in a MapTable or MapPolynomial")
    elif page.compression not in (
        _UNCOMPRESSED,
        _DEFLATE if holds_floats else _LOSSLESS_JPEG,
    ):
        name = getattr(page.compression, "name", page.compression)
        raise refusal(path, f"a DNG with the compression {name}")
    if not holds_floats and page.bitspersample > 16:
        raise refusal(path, f"a DNG of {page.bitspersample}-bit integers")
    if page.planarconfig == 2 and page.samplesperpixel > 1:
        raise refusal(path, "a DNG with a plane for each channel")
    if any(tags.numbers(code, 1).max() > 1 for code in _INTERLEAVING):
        raise refusal(path, "a DNG with interleaved rows or columns")
    is_square = tags.numbers(_MOSAIC_LAYOUT, 1)[0] == 1
    if not is_square or set(tags.numbers(_MOSAIC_SIZE, 2)) not in ({2}, {6}):
        raise refusal(path, _OTHER_MOSAIC)

    notes = [
        f"its {name} is not applied; a flat field evens the shading instead"
        for code, name in _SHADING_OPCODES.items()
        if code in opcodes
    ]
    notes += [
        f"its black level varies across the frame ({name}), and only the mean is "
        "taken off"
        for code, name in _BLACK_DELTAS.items()
        if np.ptp(tags.numbers(code, 0))
    ]
    read = partial(_develop, holds_floats=holds_floats)
    return replace(raw_header(path), exif=tags, read=read, notes=notes)


def _opcodes(tags: Exif) -> set[int]:
    """Return which opcodes a DNG has, in any of its three lists."""
    found = set()
    for data in map(tags.data, _OPCODE_LISTS):
        start = 4  # A list opens with its length.
        while start + 16 <= len(data):
            opcode, size = struct.unpack_from(">I8xI", data, start)
            found.add(opcode)
            start += 16 + size
    return found


def _develop(
    header: Header, reading: Reading, holds_floats: bool = False
) -> Photograph:
    """Return a raw file's own values, from 0 at its black level to 1 at its white."""
    with _opened(header.path) as raw:
        return _demosaic(raw, header, reading, holds_floats)


def _demosaic(
    raw: Any, header: Header, reading: Reading, holds_floats: bool
) -> Photograph:
    pattern = raw.raw_pattern
    channels = raw.num_colors
    if pattern is not None and not _is_known_mosaic(pattern, channels):
        raise refusal(header.path, _OTHER_MOSAIC)
    if raw.white_level <= 255 and raw.raw_image.max() > 2 * 255:
        kind = "a raw file whose values lie far above its white level"
        raise refusal(header.path, f"{kind}, as a film scanner's 8-bit NEF does")
    analog_balance = np.resize(header.exif.numbers(_ANALOG_BALANCE, 1), channels)
    if not (analog_balance > 0).all():
        raise PictureError(header.path, "is damaged: its AnalogBalance is not positive")

    # LibRaw has four black levels, and scales the values by the lowest.
    blacks = np.array(raw.black_level_per_channel)
    stated_whites = header.exif.numbers(_WHITE_LEVEL, 1)
    whites = np.full(channels, raw.white_level)
    levels: dict[str, Any] = {}
    counts = None
    # LibRaw scales floats by the brightest pixel. And where it trims the active area to
    # start on a whole mosaic, it leaves the pattern of black levels where it was.
    margins = np.array([raw.sizes.top_margin, raw.sizes.left_margin])
    trimmed = margins - header.exif.numbers(_ACTIVE_AREA, 0)[:2].astype(int)
    has_pattern = header.exif.numbers(_BLACK_PATTERN, 1).max() > 1
    if holds_floats or (has_pattern and trimmed.any()):
        counts = _store_levelled(raw, header, holds_floats, trimmed)
        blacks = np.zeros(4)
        whites = np.full(channels, FULL)
        levels = {"user_black": 0, "user_cblack": [0] * 4, "user_sat": FULL}
    elif len(stated_whites) == channels and np.ptp(stated_whites):
        whites = stated_whites
        levels = {"user_sat": int(whites.max() - blacks.min())}
    full_scale = whites.max() - blacks.min()
    ranges = whites - blacks.max()
    is_balanced = np.ptp(analog_balance) > 0
    limits = np.minimum(whites, _saturation(raw, blacks.max(), ranges, is_balanced))

    # Demosaicing assumes that grey is equal in all channels, or it tints every edge.
    gains = np.ones(channels)
    if pattern is not None and len(reading.gains) == channels:
        gains = reading.gains / analog_balance
        gains = np.maximum(gains / gains.max(), _LEAST_GAIN)
    rawpy = library("rawpy")
    pixels = raw.postprocess(
        output_color=rawpy.ColorSpace.raw,
        output_bps=16,
        gamma=(1, 1),
        user_flip=0,
        half_size=reading.small,
        # The fourth is a second green, unless the sensor has four colours.
        user_wb=[*gains, *gains[1:], 1, 1, 1][:4],
        highlight_mode=rawpy.HighlightMode.Ignore,
        # Each of these two would make the scale depend on the picture.
        no_auto_bright=True,
        adjust_maximum_thr=0,
        **levels,
    )

    ceiling = LINEAR_UP_TO * FULL * (limits - blacks.max()) / full_scale
    # These are our gains, less any that the camera applied to a small raw file.
    ceiling *= raw.auto_whitebalance[:channels]
    # With no mosaic, the unused fourth black level is 0, so LibRaw's values are low.
    span = whites.max() - blacks[:channels].min()
    stored_gains = analog_balance * ranges / ranges.max() * (span / full_scale)
    return Photograph(
        str(header.path),
        pixels.reshape(*pixels.shape[:2], -1),
        scale=1 / (FULL * gains * stored_gains),
        ceiling=ceiling,
        counts=counts or span,
        flip=header.flip,
        exif=header.exif,
        stored_gains=stored_gains,
    )


def _is_known_mosaic(pattern: np.ndarray, channels: int) -> bool:
    """Return whether LibRaw demosaics a ``pattern`` of colours right."""
    green = pattern % 2 == 1  # LibRaw counts the greens as 1 and 3.
    if pattern.shape == (6, 6):  # Fujifilm's X-Trans.
        return bool(green.sum() == 20)
    if pattern.shape == (2, 2) and channels == 3:  # Bayer's greens lie on a diagonal.
        return bool((green.sum(axis=0) == 1).all() and (green.sum(axis=1) == 1).all())
    return pattern.shape in ((1, 1), (2, 2))


def _store_levelled(
    raw: Any, header: Header, holds_floats: bool, trimmed: np.ndarray
) -> float:
    """
    Make LibRaw's copy of a DNG run from 0 at black to 65535 at white.

    It lacks so many ``trimmed`` rows and columns. Return that range in counts.
    """
    # With no mosaic, LibRaw keeps room for four channels.
    values = stored = np.atleast_3d(raw.raw_image_visible)[..., : raw.num_colors]
    white = raw.white_level
    if holds_floats:
        with library("tifffile").TiffFile(header.path) as file:
            values = np.atleast_3d(tiff_pages(file)[0].asarray())
        if not np.isfinite(values).all():
            raise PictureError(header.path, "holds NaN or infinity")
        sizes = raw.sizes
        values = values[sizes.top_margin :, sizes.left_margin :]
        white = 1
    values = values[: header.height, : header.width].astype(np.float32)
    tags = header.exif
    # The black levels repeat over the frame in a small pattern.
    rows, columns = np.resize(tags.numbers(_BLACK_PATTERN, 1), 2).astype(int)
    blacks = np.resize(tags.numbers(_BLACK_LEVEL, 0), (rows, columns, values.shape[2]))
    blacks = np.roll(blacks, -trimmed, axis=(0, 1))
    blacks += sum(tags.numbers(code, 0).mean() for code in _BLACK_DELTAS)
    for row, column in np.ndindex(rows, columns):
        values[row::rows, column::columns] -= blacks[row, column]
    counts = tags.numbers(_WHITE_LEVEL, white) - blacks.max()
    values *= FULL / counts
    stored[...] = values.clip(0, FULL).round()
    return counts.max()


def _saturation(raw: Any, black: float, ranges: Array, is_balanced: bool) -> Array:
    """Return where each channel saturates, if that is below its white level."""
    stored = raw.raw_image_visible
    pattern = raw.raw_pattern
    step = sampling_step(stored)
    if pattern is None:
        planes = [stored[::step, ::step, c] for c in range(len(ranges))]
    else:
        # From each of some repeats of the mosaic, take one pixel of each colour.
        side = len(pattern)
        step += -step % side
        pattern = raw.raw_colors_visible[:side, :side]
        height, width = np.array(stored.shape) // side * side
        sites = [
            np.argwhere(pattern == c)[0] for c in np.unique(pattern)[: len(ranges)]
        ]
        planes = [stored[y:height:step, x:width:step] for y, x in sites]
    samples = np.stack(planes, axis=-1).reshape(-1, len(planes))
    levels = saturation_levels(samples, unbalanced=not is_balanced)
    # No sensor saturates in the lower half of its range.
    half = black + ranges / 2
    levels[levels < half] = np.inf
    # Some makers state a limit below the white level.
    for limit in raw.camera_white_level_per_channel or ():
        levels = np.where(limit > half, np.minimum(levels, limit), levels)
    return levels
