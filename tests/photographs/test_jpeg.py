"""A JPEG's harmless oddities are read, and a hole in it does not pass in silence."""

import re
from io import BytesIO
from pathlib import Path

import cv2
import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image

import colour_vora as cv
from tests.photographs.scenes import SMALL, read

pytestmark = pytest.mark.usefixtures("in_empty_folder")

NOISE = np.random.default_rng(0).normal(0, 3, (120, 168, 3))
PIXELS = (230 * SMALL.photograph() ** 0.45 + NOISE).astype(np.uint8)
END = b"\xff\xd9"
WAYS = [{}, {"progressive": True}, {"restart_marker_blocks": 2}]


def encoded(pixels=PIXELS, **settings):
    file = BytesIO()
    Image.fromarray(pixels).save(file, "JPEG", quality=90, **settings)
    return file.getvalue()


def values(data):
    Path("a.jpg").write_bytes(data)
    return 255 * read("a.jpg", encoding="linear")


def by_pillow(data):
    return np.array(Image.open(BytesIO(data)))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("old", "new"),
    [
        (END, bytes(500) + END),
        (END, b"\xff" * 50 + END),
        (END, b"stray" + END),
        (END, END + encoded()[:900]),
        (b"\xff\xdb", b"\0\0stray\xff\xff\xdb"),
        (b"\xff\xda", b"\xff\xfe\0\6\xff\xda" + END + b"\xff\xda"),
        (b"\x11\0?\0", b"\x11\0\0\0"),  # A scan's header, as some phones write it.
    ],
    ids=["zeros", "fill", "stray", "trailer", "between", "comment", "scan header"],
)
def test_an_oddity_changes_nothing(old, new, way):
    data = encoded(**way)
    assert_allclose(values(data.replace(old, new, 1)), by_pillow(data), atol=1e-3)


def test_coarse_chroma_and_a_plain_picture_of_few_bytes_are_read():
    factor = [cv2.IMWRITE_JPEG_SAMPLING_FACTOR, cv2.IMWRITE_JPEG_SAMPLING_FACTOR_411]
    flat = np.full((400, 400, 3), 90, np.uint8)
    for data in (
        cv2.imencode(".jpg", PIXELS, factor)[1].tobytes(),
        encoded(flat, optimize=True),
        encoded(flat, progressive=True),
        four_one_zero(),
    ):
        assert_allclose(values(data), by_pillow(data), atol=1e-3)


def four_one_zero():
    """One unit of 32 × 16 grey pixels: 8 blocks of luma, and one of each chroma."""
    data = encoded(np.full((16, 32, 3), 128, np.uint8))
    head = data[: data.index(b"\xff\xda") + 14].replace(b"\1\x22\0", b"\1\x42\0")
    # In the standard tables, an empty block is 001010 in luma, and 0000 in chroma.
    return head + int("001010" * 8 + "0000" * 2, 2).to_bytes(7) + END


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("filling", [b"", b"\0", b"\xff"])
@pytest.mark.parametrize("start", [0.3, 0.8])
def test_a_hole_is_refused_or_warned_of(start, filling, way):
    # By chance, a hole can leave just about the right number of blocks. These do not.
    data = bytearray(encoded(**way).replace(b"\xff\xdb", b"\0\0\xff\xdb", 1))
    first = int(start * len(data))
    data[first : first + 512] = filling * 512
    with pytest.raises((ValueError, cv.ColourVoraWarning), match=r"a\.jpg.* damaged"):
        values(data)


@pytest.mark.parametrize("lost", [1, 8])
def test_whole_intervals_that_are_lost_are_refused(lost):
    data = encoded(restart_marker_blocks=2)
    marks = [found.start() for found in re.finditer(rb"\xff[\xd0-\xd7]", data)]
    with pytest.raises(ValueError, match="it lacks data"):
        values(data[: marks[9]] + data[marks[9 + lost] :])


def test_a_file_that_stops_between_scans_or_has_data_to_spare_is_named():
    data = encoded(progressive=True)
    with pytest.raises(ValueError, match="is cut short"):
        values(data[: data.rindex(b"\xff\xda")])
    data = encoded()
    with pytest.warns(cv.ColourVoraWarning, match="more data than its pixels need"):
        values(data[:-2] + data[2000:])


def test_a_long_cut_is_refused_even_where_it_clips_the_picture():
    patches = np.random.default_rng(0).integers(0, 256, (8, 12, 3), dtype=np.uint8)
    file = BytesIO()
    Image.fromarray(patches.repeat(21, 0).repeat(21, 1)).save(file, "JPEG", quality=95)
    data = file.getvalue()
    for start in range(1000, len(data) - 3000, 400):
        with pytest.raises(ValueError, match="damaged"):
            values(data[:start] + data[start + 2000 :])
