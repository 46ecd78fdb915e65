"""Each kind of picture file is read right, or refused by name."""

import logging
import os
import struct
import sys
from pathlib import Path

import colour
import imagecodecs
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose
from PIL import Image, ImageCms, ImageOps, PngImagePlugin

import colour_vora as cv
from colour_vora.cli import main
from colour_vora.photographs.exif import read_exif
from tests.chart_reference import CHECKER, SHOTS, raw
from tests.photographs.scenes import (
    BLACK,
    SMALL,
    WHITE_LEVEL,
    read,
    write_dng,
    write_linear_dng,
    write_tiff,
)

pytestmark = pytest.mark.usefixtures("in_empty_folder")

IMAGE = SMALL.photograph()
INSIDE = SMALL.depth()[1] > 4
COUNTS = (IMAGE * 65535).round().astype(np.uint16)
ENCODED = (colour.cctf_encoding(IMAGE) * 255).round().astype(np.uint8)
SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
RAMP = np.linspace(0, 1, 1024)


def profile(**curve):
    primaries = [0.7347, 0.2653, 0.1596, 0.8404, 0.0366, 0.0001]
    return imagecodecs.cms_profile(
        "rgb", whitepoint=[0.3457, 0.3585], primaries=primaries, **curve
    )


def saved(name, pixels=ENCODED, mode=None, **settings):
    Image.fromarray(pixels).convert(mode).save(name, **settings)
    return name


def written(name, content):
    Path(name).write_bytes(content)
    return name


def tiff(pixels, **settings):
    tifffile.imwrite("a.tif", pixels, **settings)
    return "a.tif"


def with_alpha(alpha):
    return np.dstack([COUNTS, np.full_like(COUNTS[..., 0], alpha)])


def without(path, *names):
    """The TIFF, with those tags under codes that mean nothing."""
    with tifffile.TiffFile(path, mode="r+b") as file:
        for i, name in enumerate(names):
            file.filehandle.seek(file.pages.first.tags[name].offset)
            file.filehandle.write(struct.pack("<H", 60_000 + i))
    return path


INTEGER_24 = (IMAGE * 2**24).astype("u4")
# Adobe's floats have 7 bits of exponent, with a bias of 63, and 16 of fraction.
FLOAT_24 = (IMAGE.view("u4") >> 7) - (64 << 16)


def in_24_bits(words, sample_format, order, **settings):
    four = words.astype(f"{order}u4")[..., None].view("u1")
    three = four[..., :3] if order == "<" else four[..., 1:]
    path = tiff(IMAGE, photometric="rgb", byteorder=order, **settings)
    changed(path, BitsPerSample=(24,) * 3, SampleFormat=(sample_format,) * 3)
    return with_data(path, 1, three.tobytes())


def thumbnail_first(**settings):
    with tifffile.TiffWriter("a.tif") as file:
        file.write(ENCODED[::4, ::4], subfiletype=1, **settings)
        file.write(COUNTS)
    return "a.tif"


@pytest.mark.parametrize(
    "write",
    [
        *(
            lambda name=name: tiff(COUNTS, compression=name)
            for name in (None, "lzw", "zlib", "packbits", "zstd", "lzma", "png", "lerc")
        ),
        lambda: tiff(COUNTS, compression="lzw", predictor=True, byteorder=">"),
        lambda: tiff(COUNTS, bigtiff=True, tile=(32, 48), compression="zstd"),
        lambda: tiff(
            np.moveaxis(COUNTS, 2, 0),
            photometric="rgb",
            planarconfig="separate",
            compression="lzw",
        ),
        lambda: tiff(COUNTS, compression="jpeg2000"),
        lambda: without(tiff(COUNTS), "Compression", "PlanarConfiguration"),
        lambda: tiff(COUNTS, subfiletype=1),
        lambda: tiff(IMAGE, photometric="rgb"),
        lambda: in_24_bits(FLOAT_24, 3, "<"),
        lambda: in_24_bits(FLOAT_24, 3, ">"),
        lambda: tiff(INTEGER_24, photometric="rgb", bitspersample=24),
        lambda: tiff(with_alpha(9), photometric="minisblack", extrasamples=[0, 0, 2]),
        lambda: tiff((IMAGE * 2.0**32).astype("u4"), photometric="rgb"),
        lambda: tiff(with_alpha(99), photometric="rgb", extrasamples=[2]),
        lambda: tiff(with_alpha(65535), photometric="rgb", extrasamples=[1]),
        thumbnail_first,
        lambda: thumbnail_first(subifds=1),
        lambda: Path(tiff(COUNTS)).rename("a.scan"),
        lambda: written("a.png", imagecodecs.png_encode(COUNTS)),
    ],
)
def test_every_layout_of_deep_values_gives_the_same_picture(write):
    with pytest.warns(cv.ColourVoraWarning, match="was taken as linear; .*encoding="):
        assert_allclose(read(write()), IMAGE, atol=1e-5)


GREY = {"photometric": "minisblack", "planarconfig": "contig"}


@pytest.mark.parametrize(("dtype", "full"), [("u2", 65535), ("f4", 1)])
def test_colours_that_were_multiplied_by_alpha_are_divided_again(dtype, full):
    alpha = np.linspace(0, 1, 168)[:, None].clip(0, 0.9) / 0.9 * np.ones((120, 1, 1))
    samples = np.dstack([colour.cctf_encoding(IMAGE) * alpha, alpha]) * full
    path = tiff(samples.astype(dtype), photometric="rgb", extrasamples=[1])
    found = read(path, encoding="sRGB")
    assert_allclose(found[:, 20:], IMAGE[:, 20:], atol=4e-4)
    assert not found[:, 0].any()


def test_white_is_zero_and_other_depths_of_grey():
    grey = IMAGE[..., 1:2]
    for path, tolerance in (
        (lambda: tiff(65535 - COUNTS[..., 1], photometric="miniswhite"), 1e-5),
        (lambda: tiff((grey[..., 0] * 4095).astype("u2"), bitspersample=12), 3e-4),
        (lambda: tiff((grey[..., 0] * 15).round().astype("u1"), bitspersample=4), 0.04),
        *(
            (
                lambda x=x: tiff(COUNTS[..., 1 : 2 + len(x)], **GREY, extrasamples=x),
                1e-5,
            )
            for x in ([0], [2])
        ),
        (lambda: tiff(COUNTS[..., [1, 0, 2]], **GREY, extrasamples=[2, 0]), 1e-5),
        (lambda: saved("a.png", eight_bits(1)[..., 1], "LA"), 0.002),
        (lambda: saved("a.jpg", eight_bits(1)[..., 1], quality=100), 0.01),
    ):
        assert_allclose(read(path(), 1, encoding="linear"), grey, atol=tolerance)


@pytest.mark.parametrize(
    "write",
    [
        lambda: saved("a.png", mode="RGBA"),
        lambda: saved("a.jpg", quality=98, subsampling=0),
        lambda: saved("a.jpg", quality=98, subsampling=0, progressive=True),
        lambda: written("a.jpg", imagecodecs.jpeg8_encode(ENCODED, lossless=True)),
        lambda: tiff(ENCODED, compression="jpeg", compressionargs={"level": 98}),
        lambda: tiff(ENCODED, compression="webp", compressionargs={"lossless": True}),
    ],
)
def test_eight_bits_that_state_nothing_are_taken_as_srgb(write):
    with pytest.warns(cv.ColourVoraWarning, match="was taken as sRGB; .*encoding="):
        assert np.abs(read(write()) - IMAGE)[INSIDE].mean() < 0.004


@pytest.mark.parametrize("orientation", range(1, 9))
def test_every_orientation_is_turned_upright_as_pillow_does(orientation):
    exif = Image.Exif()
    exif[274] = orientation
    with Image.open(saved("a.png", exif=exif)) as image:
        upright = np.array(ImageOps.exif_transpose(image)) / 255
    tags = [(274, "H", 1, orientation)]
    big = tiff(ENCODED, compression="lzw", bigtiff=True, byteorder=">", extratags=tags)
    for path in ("a.png", big):
        assert_allclose(read(path, encoding="linear"), upright, atol=1e-6)


def png_with(name, content, pixels):
    chunks = PngImagePlugin.PngInfo()
    chunks.add_text("Comment", "long " * 2**18, zip=name == b"gAMA")
    chunks.add(name, content)
    return saved("a.png", pixels, pnginfo=chunks)


def jpeg_with(tags, pixels):
    exif = Image.Exif()
    exif[34665] = tags
    return saved("a.jpg", pixels, exif=exif, quality=99, subsampling=0)


def tiff_with(tags, pixels):
    """A TIFF that has an EXIF directory."""
    Image.fromarray(pixels).save("a.tif", tiffinfo={34665: tags})
    return "a.tif"


def eight_bits(gamma):
    return (255 * IMAGE ** (1 / gamma)).round().astype(np.uint8)


GAMMAS = np.array([1.6, 2.0, 2.4])


@pytest.mark.parametrize(
    ("write", "tolerance"),
    [
        (lambda: write_tiff(IMAGE, iccprofile=profile(gamma=1.0)), 1e-5),
        (lambda: write_tiff(IMAGE ** (1 / 1.8), iccprofile=profile(gamma=1.8)), 3e-5),
        (lambda: write_tiff(colour.cctf_encoding(IMAGE), iccprofile=SRGB), 3e-5),
        (
            lambda: write_tiff(
                colour.lightness(100 * IMAGE) / 100,
                iccprofile=profile(
                    transferfunction=(colour.luminance(100 * RAMP) / 100).astype("f4")
                ),
            ),
            5e-5,
        ),
        (
            lambda: write_tiff(
                IMAGE ** (1 / GAMMAS),
                iccprofile=profile(
                    transferfunction=(RAMP ** GAMMAS[:, None]).astype("f4")
                ),
            ),
            5e-5,
        ),
        (
            lambda: tiff(IMAGE**0.5, photometric="rgb", iccprofile=profile(gamma=2)),
            3e-5,
        ),
        (
            lambda: tiff(
                eight_bits(3),
                extratags=[
                    (301, "H", 256, (65535 * np.linspace(0, 1, 256) ** 3).astype("u2"))
                ],
            ),
            0.006,
        ),
        (lambda: saved("a.png", eight_bits(3), icc_profile=profile(gamma=3)), 0.006),
        (lambda: png_with(b"gAMA", struct.pack(">I", 62500), eight_bits(1.6)), 0.004),
        (lambda: png_with(b"sRGB", b"\0", ENCODED), 0.004),
        (lambda: png_with(b"cICP", bytes([1, 8, 0, 1]), eight_bits(1)), 0.004),
        (lambda: jpeg_with({40961: 1}, ENCODED), 0.015),
        (lambda: jpeg_with({40961: 65535, 42240: 3.0}, eight_bits(3)), 0.02),
        (lambda: jpeg_with({40961: 65535, 40965: {1: "R03"}}, eight_bits(2.2)), 0.02),
        (lambda: tiff_with({40961: 1}, ENCODED), 0.004),
        (lambda: tiff_with({40961: 65535, 42240: 1.0}, eight_bits(1)), 0.002),
        (
            lambda: tiff(
                (2.0**32 * colour.cctf_encoding(IMAGE)).astype("u4"),
                photometric="rgb",
                iccprofile=SRGB,
            ),
            3e-5,
        ),
    ],
)
def test_a_files_own_tone_curve_is_undone_with_no_warning(write, tolerance):
    with colour.domain_range_scale("100"):
        path = colour.domain_range_scale("reference")(write)()
        assert_allclose(read(path)[INSIDE], IMAGE[INSIDE], atol=tolerance)


def test_a_grey_profiles_curve_is_undone():
    grey = imagecodecs.cms_profile("gray", gamma=2.2)
    path = write_tiff(IMAGE[..., 1] ** (1 / 2.2), iccprofile=grey)
    assert_allclose(read(path, 1), IMAGE[..., 1:2], atol=3e-5)


def test_the_argument_settles_the_encoding():
    path = write_tiff(colour.cctf_encoding(IMAGE), iccprofile=b"no profile")
    assert_allclose(read(path, encoding="srgb"), IMAGE, atol=3e-5)


def table_profile():
    """An input profile with only a table, in which red's effect depends on green."""
    corners = np.indices((2, 2, 2)).reshape(3, -1).T
    XYZ = (
        corners @ (0.2 + 0.3 * np.eye(3)) * (1 - 0.3 * corners[:, :1] * corners[:, 1:2])
    )
    ends = [0, 65535] * 3
    table = b"mft2\0\0\0\0\3\3\2\0" + (65536 * np.eye(3)).astype(">i4").tobytes()
    table += np.array([2, 2, *ends, *(32768 * XYZ.ravel()), *ends], ">u2").tobytes()
    tags = struct.pack(">I4sII", 1, b"A2B0", 144, len(table))
    header = struct.pack(">I4xI", 144 + len(table), 0x02400000) + b"scnrRGB XYZ "
    return header + SRGB[24:128] + tags + table


@pytest.mark.parametrize("content", [table_profile(), b"no profile"])
def test_a_profile_with_no_tone_curve_is_named_and_the_depth_decides(content):
    with pytest.warns(cv.ColourVoraWarning) as caught:
        assert_allclose(read(tiff(COUNTS, iccprofile=content)), IMAGE, atol=1e-5)
    assert "its ICC profile is ignored" in str(caught[0].message)
    assert "taken as linear" in str(caught[1].message)


def changed(path, **values):
    with tifffile.TiffFile(path, mode="r+b") as file:
        for name, value in values.items():
            file.pages.first.tags[name].overwrite(value)
    return path


def with_data(path, compression, data):
    content = Path(path).read_bytes()
    return changed(
        written(path, content + data),
        Compression=compression,
        StripOffsets=len(content),
        StripByteCounts=len(data),
    )


def opcode(code, which=51009):
    return (which, "B", 24, struct.pack(">6I", 1, code, 0x01030000, 0, 4, 0))


def planar_dng():
    tags = [(50706, "B", 4, (1, 4, 0, 0))]
    planes = np.moveaxis(COUNTS, 2, 0)
    return tiff(planes, photometric=34892, planarconfig="separate", extratags=tags)


def scanners_nef():
    tags = [(271, "s", 0, "Nikon"), (272, "s", 0, "Nikon COOLSCAN IV ED")]
    with tifffile.TiffWriter("a.nef") as file:
        file.write(ENCODED[::4, ::4], subfiletype=1, subifds=1, extratags=tags)
        file.write(ENCODED)
    return "a.nef"


def mosaic(*rows):
    pattern = ["RGB".index(letter) for letter in "".join(rows)]
    size = (len(rows), len(rows[0]))
    tags = [(33421, "H", 2, size), (33422, "B", len(pattern), pattern)]
    return write_dng("a.dng", IMAGE, tags=tags)


@pytest.mark.parametrize(
    ("write", "kind"),
    [
        (lambda: saved("a.tif", mode="CMYK"), "a CMYK TIFF"),
        (lambda: saved("a.tif", mode="YCbCr"), "a YCbCr TIFF"),
        (lambda: saved("a.tif", mode="P"), "a palette TIFF"),
        (lambda: saved("a.tif", mode="1"), "1-bit"),
        (lambda: without(tiff(COUNTS), "PhotometricInterpretation"), "no colour model"),
        (lambda: tiff(COUNTS, photometric="cielab"), "a CIELAB TIFF"),
        (lambda: changed(tiff(COUNTS), Compression=32809), "compression THUNDERSCAN"),
        (lambda: in_24_bits(INTEGER_24, 3, "<"), "24-bit samples"),
        (lambda: in_24_bits(INTEGER_24, 1, "<"), "24-bit samples"),
        (lambda: in_24_bits(INTEGER_24, 1, ">"), "24-bit samples"),
        (
            lambda: in_24_bits(FLOAT_24, 3, "<", compression="zlib", predictor=3),
            "no decoder",
        ),
        (lambda: png_with(b"cICP", bytes([1, 13, 0, 0]), ENCODED), "narrow range"),
        (lambda: png_with(b"cICP", bytes([9, 16, 0, 1]), ENCODED), "HDR"),
        (lambda: saved("a.jpg", mode="CMYK"), "a CMYK JPEG"),
        (
            lambda: written("a.jpg", imagecodecs.jpeg8_encode(COUNTS >> 4, 90)),
            "12 bits",
        ),
        (lambda: saved("a.webp"), "WEBP"),
        (lambda: Path(saved("a.bmp")).rename("a.nef"), "nor a raw file"),
        (lambda: mosaic("RRGG", "RRGG", "GGBB", "GGBB"), "quad Bayer"),
        (lambda: mosaic(*["RRRGGG"] * 3, *["GGGBBB"] * 3), "mosaic"),
        (lambda: mosaic("RG", "BG"), "mosaic"),
        (lambda: write_dng("a.dng", IMAGE, tags=[opcode(7)]), "MapTable"),
        *(
            (lambda tag=tag: write_dng("a.dng", IMAGE, tags=[tag]), "interleaved")
            for tag in ((50975, "H", 1, 2), (52547, "H", 1, 2), (50974, "H", 2, (2, 2)))
        ),
        (planar_dng, "a plane for each channel"),
        (scanners_nef, "a film scanner's 8-bit NEF"),
        (
            lambda: changed(write_linear_dng("a.dng", IMAGE), Compression=34892),
            "a lossy DNG with a black level",
        ),
        (
            lambda: changed(write_linear_dng("a.dng", IMAGE), Compression=52546),
            "JPEGXL",
        ),
    ],
)
def test_another_kind_is_refused_by_name_with_a_way_out(write, kind):
    path = write()
    with pytest.raises(ValueError, match=f"{kind}.*; (export|convert) it") as caught:
        cv.calibrate(path, encoding="linear" if str(path) == "a.tif" else None)
    assert "damaged" not in str(caught.value)


def test_a_stack_of_pictures_says_which_is_read():
    path = tiff(np.array([COUNTS, COUNTS // 2]), photometric="rgb")
    with pytest.warns(cv.ColourVoraWarning, match="2 pictures, and only the first"):
        assert_allclose(read(path, encoding="linear"), IMAGE, atol=1e-5)


def test_a_tiff_of_many_bands_says_which_are_read():
    with pytest.warns(cv.ColourVoraWarning, match="4 bands, and only the first three"):
        found = read(tiff(with_alpha(9), **GREY), encoding="linear")
    assert_allclose(found, IMAGE, atol=1e-5)


def cut(path, start=0.6, end=1.0):
    data = Path(path).read_bytes()
    return written(path, data[: int(start * len(data))] + data[int(end * len(data)) :])


def unwritten_strip():
    with tifffile.TiffFile(tiff(COUNTS, rowsperstrip=16, compression="zlib")) as file:
        counts = file.pages.first.databytecounts
    return changed("a.tif", StripByteCounts=(*counts[:-1], 0))


def huge_jpeg():
    start, frame, rest = Path(saved("a.jpg")).read_bytes().partition(b"\xff\xc0")
    size = struct.pack(">HH", 30_000, 30_000)
    return written("a.jpg", start + frame + rest[:3] + size + rest[7:])


HUGE = {"ImageWidth": 21_000, "ImageLength": 21_000}


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda: cut(write_dng("a.dng", IMAGE)), "a.dng: is cut short"),
        (lambda: cut(write_dng("a.dng", IMAGE), 0), "a.dng: is cut short"),
        (lambda: cut(tiff(COUNTS)), "a.tif: is cut short"),
        (unwritten_strip, "incomplete: it lacks 1 of its 8 strips"),
        (lambda: cut(thumbnail_first(), 0.03), "only a thumbnail"),
        (lambda: cut(thumbnail_first(subifds=1), 0.03), "only a thumbnail"),
        (lambda: cut(saved("a.png")), "a.png: is cut short"),
        (lambda: cut(saved("a.jpg")), "a.jpg: is cut short"),
        (lambda: changed(tiff(COUNTS), **HUGE), "limit is 1,260 million samples"),
        (lambda: changed(write_dng("a.dng", IMAGE), **HUGE), "21,000 × 21,000"),
        (
            lambda: changed(
                tiff(COUNTS), ImageWidth=9000, ImageLength=9000, SamplesPerPixel=16
            ),
            "16 samples",
        ),
        (huge_jpeg, "30,000 × 30,000 pixels"),
        (lambda: write_dng("a.dng", SMALL.card()), "or give --corners"),
        (lambda: "gone.nef", "No such file"),
    ],
)
def test_a_bad_photograph_gets_one_line(write, message, capfd, monkeypatch):
    monkeypatch.setattr(logging.root, "handlers", [])  # As outside pytest.
    assert main(["calibrate", write(), "-o", "m.json"]) == 1
    lines = [x for x in capfd.readouterr().err.splitlines() if "Reading the" not in x]
    assert len(lines) == 1
    assert message in lines[0]


def test_damage_inside_a_raw_files_data_is_refused_with_stderr_left_alone(monkeypatch):
    stored = (BLACK + 9000 * IMAGE[..., 1]).astype(np.uint16)
    lossless = imagecodecs.jpeg8_encode(stored, lossless=True, bitspersample=16)
    data = bytearray(
        Path(with_data(write_dng("a.dng", IMAGE), 7, lossless)).read_bytes()
    )
    data[-2000:-1000] = b"\xff\x01" * 500
    written("b.dng", data)
    with monkeypatch.context() as patch:
        patch.delattr(os, "dup2")
        assert read("a.dng")[INSIDE][:, 1] == pytest.approx(
            IMAGE[INSIDE][:, 1] * 9000 / (WHITE_LEVEL - BLACK), abs=1e-3
        )
        with pytest.raises(ValueError, match=r"b\.dng: is cut short or damaged"):
            read("b.dng")


def test_even_areas_of_a_raw_file_do_not_depend_on_the_white_balance():
    path = write_dng("a.dng", IMAGE, electrons=0, neutral=(0.5, 1, 0.7))
    for gains in ([1, 1, 1], [2.2, 1, 1.4], [1, 9, 60]):
        assert_allclose(read(path, gains=gains)[INSIDE], IMAGE[INSIDE], atol=3e-4)


def test_black_text_stays_black_in_each_shots_own_balance():
    text = np.random.default_rng(0).random((30, 40)) > 0.3
    grey = 0.05 + 0.6 * np.kron(text, np.ones((3, 3)))[..., None]
    whites = np.array([[0.4, 1, 0.7], [1, 0.6, 0.25]])
    paths = [write_dng(f"{j}.dng", grey * whites[j], electrons=0) for j in range(2)]
    for shot in range(2):
        both = read(paths, 6, gains=1 / whites.ravel(), first=3 * shot)
        plain = read(paths[shot])
        tints = [np.std(x / whites[shot], axis=2)[8:-8, 8:-8] for x in (both, plain)]
        assert tints[0].mean() < 0.6 * tints[1].mean()


def test_an_x_trans_mosaic_is_read():
    rows = "GGRGGB", "GGBGGR", "BRGRBG", "GGBGGR", "GGRGGB", "RBGBRG"
    pattern = np.array([["RGB".index(letter) for letter in row] for row in rows])
    tags = [(33421, "H", 2, (6, 6)), (33422, "B", 36, pattern.ravel().tolist())]
    image = np.kron(IMAGE, np.ones((5, 5, 1)))
    path = write_dng("a.dng", image, electrons=0, tags=tags, pattern=pattern)
    found = read(path, gains=[2, 1, 1.5])[2::5, 2::5]
    assert_allclose(found[INSIDE], IMAGE[INSIDE], atol=1e-3)


@pytest.mark.parametrize(("black", "white"), [(0, 1), (0.25, 2), (512, 16383)])
@pytest.mark.parametrize("write", [write_dng, write_linear_dng])
def test_a_float_dngs_scale_ignores_its_brightest_pixel(write, black, white):
    image = IMAGE.copy()
    image[:4, :8] = 300
    path = write("a.dng", image, electrons=0, floats=(black, white))
    with pytest.warns(cv.ColourVoraWarning, match="pixels are clipped"):
        assert_allclose(read(path)[INSIDE], IMAGE[INSIDE], atol=3e-5)


@pytest.mark.parametrize("write", [write_dng, write_linear_dng])
def test_a_dng_may_leave_out_the_tags_that_have_a_default(write):
    path = write("a.dng", IMAGE, electrons=0, floats=(0, 1))
    without(path, "BlackLevel", "WhiteLevel")
    assert_allclose(read(path)[INSIDE], IMAGE[INSIDE], atol=3e-5)


@pytest.mark.parametrize("floats", [None, (BLACK, WHITE_LEVEL)])
@pytest.mark.parametrize(("top", "left"), [(0, 0), (1, 1), (2, 1), (3, 0)])
def test_black_levels_follow_the_active_area(top, left, floats):
    # Both the mosaic and the pattern of blacks start at the active area's corner.
    blacks = np.array([[BLACK - 90, BLACK - 60], [BLACK - 20, BLACK]])
    offsets = np.tile(blacks - BLACK, (20, 24))[..., None] / (WHITE_LEVEL - BLACK)
    tags = [
        (50713, "H", 2, (2, 2)),
        (50714, "H", 4, blacks.ravel().tolist()),
        (50829, "H", 4, (top, left, 40, 48)),
    ]
    path = write_dng(
        "a.dng",
        np.roll(np.array([0.1, 0.2, 0.3]) + offsets, (top, left), axis=(0, 1)),
        electrons=0,
        pattern=np.roll([[0, 1], [1, 2]], (top, left), axis=(0, 1)),
        tags=tags,
        floats=floats,
    )
    wanted = np.array([0.1, 0.2, 0.3]) - 100 / (WHITE_LEVEL - BLACK)
    found = read(path, black=100)[8:-8, 8:-8]
    assert_allclose(found, np.broadcast_to(wanted, found.shape), rtol=0.007)


def test_gains_that_a_raw_file_has_had_are_divided_out():
    plain = read(write_linear_dng("a.dng", IMAGE))
    assert_allclose(plain, IMAGE, atol=1e-4)
    balance = [(50727, "2I", 3, (16, 10, 10, 10, 11, 10))]
    path = write_linear_dng("b.dng", IMAGE * [1.6, 1, 1.1], tags=balance)
    assert_allclose(read(path), plain, atol=1e-4)
    path = write_dng("c.dng", IMAGE * [1.6, 1, 1.1], electrons=0, tags=balance)
    assert_allclose(read(path, gains=[2, 1, 1])[INSIDE], IMAGE[INSIDE], atol=1e-4)
    for whites in ([12000, 16383, 14000], [16383, 9000, 14000]):
        path = write_linear_dng("d.dng", IMAGE, whites=whites)
        assert_allclose(read(path), plain, atol=2e-4)


@pytest.mark.parametrize(
    ("tag", "name"),
    [
        (opcode(9), "gain map"),
        (opcode(3, 51022), "vignetting"),
        ((50716, "2i", 120, [n for y in range(120) for n in (y, 9)]), "DeltaV"),
        ((50715, "2i", 168, [n for x in range(168) for n in (x, 9)]), "DeltaH"),
    ],
)
def test_what_a_raw_file_holds_and_is_not_applied_is_named(tag, name):
    with pytest.warns(cv.ColourVoraWarning, match=name):
        read(write_dng("a.dng", IMAGE, tags=[tag]))


def noisy(image, seed=0):
    return (
        image + np.random.default_rng(seed).normal(0, 0.004, image.shape) * image**0.5
    )


@pytest.mark.parametrize(
    "write",
    [
        lambda x: tiff((4095 * x.clip(0, 1)).astype("u2") << 4),
        lambda x: tiff((1023 * x.clip(0, 1)).astype("u2") << 6),
        lambda x: tiff((noisy(x).clip(0, 1) * 60000).astype("u2")),
        lambda x: tiff(x.clip(0, 1), photometric="rgb"),
        lambda x: tiff((65535 * x.clip(0, 1)).astype("u4") * 65537, photometric="rgb"),
        lambda x: write_linear_dng("a.dng", x),
        lambda x: write_linear_dng("a.dng", x, whites=[12000, 16383, 14000]),
        lambda x: write_dng("a.dng", (0.8 * x).clip(0, 0.8), electrons=0),
        lambda x: write_dng("a.dng", noisy(0.7 * x).clip(0, 0.7), electrons=0),
        lambda x: write_dng("a.dng", (0.8 * x).clip(0, 0.8), electrons=10**7),
    ],
)
def test_a_blown_highlight_stays_white_wherever_the_file_clips(write):
    white = np.array([0.6, 1, 0.85])
    image = IMAGE.copy()
    image[:12, 20:60] = 3 * white
    with pytest.warns(
        cv.ColourVoraWarning, match=r"^2\.\d+% of the pixels are clipped"
    ):
        found = read(write(image), gains=1 / white, encoding="linear")
    highlight = found[2:10, 24:56] / white
    assert np.ptp(highlight, axis=2).max() < 0.01


def test_one_channel_that_saturates_below_the_white_level_is_seen():
    image = noisy(IMAGE).clip(0, 0.65)
    share = (IMAGE.max(axis=2) > 0.65).mean()
    with pytest.warns(cv.ColourVoraWarning, match="clipped") as caught:
        read(write_dng("a.dng", image, electrons=0))
    told = float(str(caught[0].message).partition("%")[0]) / 100
    assert told == pytest.approx(share, abs=0.004)


def test_the_makers_own_limit_counts_as_clipping(monkeypatch):
    import rawpy

    class WithLimits(rawpy.RawPy):
        camera_white_level_per_channel = (11000,) * 4

    monkeypatch.setattr(rawpy, "RawPy", WithLimits)
    with pytest.warns(cv.ColourVoraWarning, match="clipped"):
        read(write_dng("a.dng", IMAGE))


@pytest.mark.parametrize("seed", range(2))
def test_a_bright_even_area_is_not_taken_for_clipping(seed):
    level = np.random.default_rng(seed).uniform(0.9, 1.15)
    for image in (IMAGE, IMAGE * SMALL.light(0.1), SMALL.card()):
        for electrons in (0, 2000, 10**6):
            read(write_dng("a.dng", level * image, seed, electrons))
        for values in (image, noisy(image, seed)):
            read(write_tiff(level * values), encoding="linear")
    assert read(write_tiff(IMAGE[..., [1, 1, 1]]), encoding="linear").max() > 0.6


def test_an_array_of_floats_is_clipped_where_it_stops_at_one():
    with pytest.warns(cv.ColourVoraWarning, match="clipped"):
        read(noisy(1.6 * IMAGE).clip(0, 1))
    assert read(IMAGE / IMAGE.max(axis=(0, 1))).max() == 1


@pytest.mark.parametrize("mark", [None, b"ftypcrx CMT1"])
def test_the_camera_and_the_exposure_come_from_exif(mark):
    exif = Image.Exif()
    exif.update({271: "NIKON CORPORATION", 272: "NIKON D850"})
    exif[34665] = {33434: 0.5, 33437: 4.0, 34855: 200}
    path = (
        written("a.cr3", mark + exif.tobytes()[6:])
        if mark
        else saved("a.jpg", exif=exif)
    )
    found = read_exif(Path(path))
    assert (found.model, found.exposure) == ("Nikon D850", 6.25)


@pytest.mark.parametrize(
    ("make", "model", "name"),
    [
        ("OM Digital Solutions", "OM-1", "OM Digital Solutions OM-1"),
        ("Phase One", "IQ4 150MP", "Phase One IQ4 150MP"),
        ("Phase One A/S", "IQ180", "Phase One IQ180"),
        ("RICOH IMAGING COMPANY, LTD.", "PENTAX 645Z", "Pentax 645Z"),
        ("OLYMPUS IMAGING CORP.  ", "E-M5", "Olympus E-M5"),
        ("Canon", "Canon EOS R5", "Canon EOS R5"),
        ("LEICA CAMERA AG", "LEICA Q2", "Leica Q2"),
        ("SONY", "ILCE-7M3", "Sony ILCE-7M3"),
        ("DJI", "FC220", "DJI FC220"),
    ],
)
def test_a_cameras_name_is_its_maker_and_its_whole_model(make, model, name):
    tags = [(271, "s", 0, make), (272, "s", 0, model)]
    assert read_exif(Path(tiff(COUNTS, extratags=tags))).model == name


@pytest.mark.parametrize("module", ["cv2", "rawpy", "tifffile", "imagecodecs"])
def test_without_the_extra_it_says_how_to_get_it(module, monkeypatch):
    paths = [write_dng("a.dng", IMAGE), tiff(COUNTS, iccprofile=SRGB)]
    monkeypatch.setitem(sys.modules, module, None)
    assert cv.calibrate(raw(CHECKER, SHOTS)).shots == 2
    with pytest.raises(ImportError, match='extra "photos"'):
        cv.calibrate(paths)


def test_a_raw_flat_field_that_saturates_below_its_white_level_is_refused():
    card = noisy(1.3 * SMALL.card(vignetting=0.2)).clip(0, 0.8)
    with pytest.raises(ValueError, match="is clipped"):
        read(IMAGE, flats=write_dng("a.dng", card, electrons=0))


def test_a_lossy_dng_is_read_through_its_polynomial():
    data = imagecodecs.jpeg8_encode(eight_bits(2), 100, subsampling="444")
    opcodes = struct.pack(">I", 3)
    for plane in range(3):
        square = struct.pack(">9I3d", 0, 0, 120, 168, plane, 1, 1, 1, 2, 0, 0, 1)
        opcodes += struct.pack(">4I", 8, 0x01030000, 0, len(square)) + square
    tags = [
        (50714, "H", 3, (0, 0, 0)),
        (50717, "H", 3, (255,) * 3),
        (51009, 7, len(opcodes), opcodes),
    ]
    path = with_data(write_linear_dng("a.dng", IMAGE, tags=tags), 34892, data)
    found = read(changed(path, BitsPerSample=(8, 8, 8)))
    assert_allclose(found[INSIDE], IMAGE[INSIDE], atol=0.02)


def test_a_tone_curve_that_is_given_for_a_raw_file_is_named():
    with pytest.warns(cv.ColourVoraWarning, match="encoding= is not used"):
        read(write_dng("a.dng", IMAGE), encoding="sRGB")
