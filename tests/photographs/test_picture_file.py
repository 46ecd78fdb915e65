"""The TIFF that ``correct`` writes, as tifffile, Pillow and LittleCMS read it."""

import errno
import struct
import zlib
from pathlib import Path

import colour
import cv2
import imagecodecs
import numpy as np
import pytest
import rawpy
import tifffile
from numpy.testing import assert_allclose
from PIL import Image, PngImagePlugin
from PIL.TiffImagePlugin import IFDRational

import colour_vora as cv
from colour_vora.cli import main
from colour_vora.photographs import picture_file
from tests.chart_reference import CHECKER, WHITE, raw
from tests.photographs.scenes import SMALL, write_dng, write_tiff

IMAGE = SMALL.photograph()
XMP = """<?xpacket begin="" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:tiff="http://ns.adobe.com/tiff/1.0/" tiff:Orientation="6"
 xmlns:crs="http://ns.adobe.com/camera-raw-settings/1.0/" crs:Exposure2012="+1"
 xmlns:photoshop="http://ns.adobe.com/photoshop/1.0/" photoshop:Credit="Musée"
 xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:identifier>INV-7</dc:identifier><photoshop:ICCProfile>old</photoshop:ICCProfile>
</rdf:Description></rdf:RDF></x:xmpmeta><?xpacket end="w"?>""".encode()

MANDATORY = {"ExifVersion": "0232", "FlashpixVersion": "0100", "ColorSpace": 65535}


@pytest.fixture(scope="module")
def one_shot():
    values = raw(CHECKER) * 0.8 / raw(WHITE).max()
    return cv.calibrate(values, "cc_ohta", colourspace="XYZ")


@pytest.fixture(autouse=True)
def _matrix_file(in_empty_folder, one_shot):
    one_shot.write("m.json")


@pytest.fixture
def corrected(run):
    def corrected(path, *flags):
        run("correct", "m.json", path, "-o", "out.tif", "--overwrite", *flags)
        with tifffile.TiffFile("out.tif") as file:
            page = file.pages.first
            assert not any(tag.valueoffset % 2 for tag in page.tags)  # As TIFF demands.
            return page.asarray(), {tag.name: tag.value for tag in page.tags}

    return corrected


def assert_xmp_is_true(packet):
    text = packet.decode()
    assert all(word in text for word in ("INV-7", "Musée", "<?xpacket end"))
    assert not any(word in text for word in ("Orientation", "Exposure", "ICCProfile"))


@pytest.mark.parametrize("order", "<>")
def test_a_tiffs_metadata_is_carried_over_less_what_is_no_longer_true(order, corrected):
    tags = [
        (272, "s", 0, "One"),
        (274, "H", 1, 6),
        (315, "s", 0, "The studio"),
        (700, "B", len(XMP), XMP),
        (33432, "s", 0, "© Musée".encode()),
        (33434, "2I", 1, (1, 60)),
        (33723, "B", 7, b"\x1c\2\5\0\2No"),
    ]
    path = write_tiff(
        IMAGE, resolution=(600, 300), resolutionunit=3, byteorder=order, extratags=tags
    )
    pixels, found = corrected(path)
    assert pixels.shape == (168, 120, 3)
    assert (found["XResolution"], found["YResolution"]) == ((300, 1), (600, 1))
    assert found["ResolutionUnit"] == 3
    texts = [found[name] for name in ("Model", "Artist", "Copyright", "Software")]
    assert texts == ["One", "The studio", "© Musée", "colour-vora"]
    assert found["IPTCNAA"] == b"\x1c\2\5\0\2No"
    assert found["ExifTag"] == {"ExposureTime": (1, 60)} | MANDATORY
    assert not {"Orientation", "ImageDescription"} & set(found)
    assert_xmp_is_true(found["XMP"])


@pytest.mark.parametrize("name", ["a.jpg", "a.png"])
def test_exif_and_gps_come_from_other_formats_too(name, corrected):
    exif = Image.Exif()
    exif[315] = "The studio"
    kept = {
        33437: 5.6,
        36864: b"0300",
        36867: "2020:01:02 03:04:05",
        37380: IFDRational(-1, 3),
    }
    exif[34665] = kept | {37500: b"maker's note", 40961: 1, 40962: 168}
    exif[34853] = {1: "N", 2: (51.0, 30.0, 0.0)}
    image = Image.fromarray((255 * IMAGE).astype(np.uint8))
    image.save(name, exif=exif, dpi=(400, 400), xmp=XMP)
    _, found = corrected(name)
    assert np.divide(*found["XResolution"]) == 400
    with Image.open("out.tif") as written:
        exif = written.getexif()
        assert exif[315] == "The studio"
        assert exif.get_ifd(34665) == pytest.approx(
            kept | {40960: b"0100", 40961: 65535}
        )
        assert exif.get_ifd(34853) == {1: "N", 2: (51, 30, 0)}
    if name == "a.jpg":
        assert_xmp_is_true(found["XMP"])


def test_a_jpegs_iptc_record_and_an_artist_in_utf8_are_kept(corrected):
    exif = Image.Exif()
    exif[315] = "Zoë".encode() + b"\0"
    # Change the tag's type from a text to EXIF 3.0's UTF-8.
    data = exif.tobytes().replace(b"\x01\x3b\0\2", b"\x01\x3b\0\x81")
    assert data != exif.tobytes()
    record = b"\x1c\2\5\0\3Yes"
    resource = b"Photoshop 3.0\08BIM\4\4\0\0" + len(record).to_bytes(4) + record
    segment = b"\xff\xed" + (len(resource) + 2).to_bytes(2) + resource
    image = Image.fromarray((255 * IMAGE).astype(np.uint8))
    image.save("a.jpg", exif=data, extra=segment)
    _, found = corrected("a.jpg")
    assert (found["Artist"], found["IPTCNAA"]) == ("Zoë", record)


def test_a_pngs_texts_are_kept_however_long_and_wherever_they_stand(corrected):
    chunks = PngImagePlugin.PngInfo()
    chunks.add_text("Author", "Zoë")
    chunks.add_text("Copyright", "© Musée", zip=True)
    chunks.add_itxt("XML:com.adobe.xmp", XMP.decode() + " " * 2**21, zip=True)
    Image.fromarray((255 * IMAGE).astype(np.uint8)).save("a.png", pnginfo=chunks)
    data = Path("a.png").read_bytes()
    late = b"iTXtDescription\0\0\0el\0\0" + "Ωμέγα".encode()
    late = (len(late) - 4).to_bytes(4) + late + zlib.crc32(late).to_bytes(4)
    Path("a.png").write_bytes(data[:-12] + late + data[-12:])
    _, found = corrected("a.png")
    texts = [found[name] for name in ("Artist", "Copyright", "ImageDescription")]
    assert texts == ["Zoë", "© Musée", "Ωμέγα"]
    assert_xmp_is_true(found["XMP"])


@pytest.mark.parametrize(("flags", "code"), [([], 1), (["--float"], 65535)])
def test_exif_calls_only_encoded_srgb_by_that_name(flags, code, corrected):
    path = write_tiff(IMAGE[:8], extratags=[(33434, "2I", 1, (1, 60))])
    _, found = corrected(path, "--colourspace", "sRGB", *flags)
    assert found["ExifTag"]["ColorSpace"] == code


def test_a_raw_files_own_tags_are_left_behind_and_a_bigtiff_is_the_same(
    corrected, monkeypatch
):
    path = write_dng("a.dng", IMAGE, tags=[(315, "s", 0, "The studio")])
    pixels, found = corrected(path)
    assert (found["Make"], found["Artist"]) == ("Acme", "The studio")
    assert not {"DNGVersion", "CFAPattern", "BlackLevel"} & set(found)
    assert sum(found["StripByteCounts"]) == pixels.nbytes
    assert (cv2.imread("out.tif", cv2.IMREAD_UNCHANGED)[..., ::-1] == pixels).all()
    monkeypatch.setattr(picture_file, "_LARGEST_PLAIN_TIFF", 0)
    again, big = corrected(path)
    assert Path("out.tif").read_bytes()[:4] == b"II+\0"
    assert (again == pixels).all()
    assert big["ExifTag"] == found["ExifTag"]


def by_littlecms(pixels, profile):
    return imagecodecs.cms_transform(
        pixels,
        profile,
        imagecodecs.cms_profile("xyz"),
        colorspace="rgb",
        outcolorspace="xyz",
        outdtype="f4",
        intent=1,
    )


@pytest.mark.parametrize(
    "space", ["sRGB", "Adobe RGB (1998)", "ProPhoto RGB", "XYZ", "DCDM XYZ"]
)
@pytest.mark.parametrize("flags", [[], ["--float"]])
def test_littlecms_reads_the_tiff_as_the_same_colours(
    space, flags, one_shot, corrected
):
    image = 0.1 + 0.6 * IMAGE  # Within every gamut.
    pixels, found = corrected(write_tiff(image), "--colourspace", space, *flags)
    assert pixels.dtype == (np.float32 if flags else np.uint16)
    profile = found["InterColorProfile"]
    assert_allclose(by_littlecms(pixels, profile), one_shot.apply(image), atol=4e-4)
    (count,) = struct.unpack_from(">I", profile, 128)
    starts = np.frombuffer(profile, ">u4", 3 * count, 132)[1::3]
    assert not (starts % 4).any()  # As the ICC specification demands.
    assert len(profile) == struct.unpack_from(">I", profile)[0]


@pytest.mark.parametrize("version", ["0.4.0", "0.5.0"])
def test_a_saved_picture_opens_and_is_what_we_write(version, corrected):
    saved = Path(__file__).parents[1] / "io" / "saved"
    Path("m.json").write_bytes((saved / "0.4.0-matrix-from-curves.json").read_bytes())
    tags = [(315, "s", 0, "The studio"), (33434, "2I", 1, (1, 60))]
    path = write_tiff(IMAGE[24:96:24, 30:140:22], resolution=(600, 600), extratags=tags)
    pixels, found = corrected(path, path, "--colourspace", "Adobe RGB (1998)")
    with tifffile.TiffFile(saved / f"{version}-picture.tif") as file:
        page = file.pages.first
        assert_allclose(page.asarray(), pixels, atol=2)
        old = {tag.name: tag.value for tag in page.tags}
    for tags in (old, found):  # A profile's header holds the time of writing.
        tags["InterColorProfile"] = tags["InterColorProfile"][36:]
        del tags["StripOffsets"]
    if version == "0.4.0":
        old["ExifTag"] |= MANDATORY
    assert old == found
    assert (found["Artist"], found["XResolution"]) == ("The studio", (600, 1))
    assert found["ExifTag"] == {"ExposureTime": (1, 60)} | MANDATORY


def test_the_profile_of_float_xyz_is_the_identity_under_any_light(corrected):
    cv.camera_matrix("Nikon 5100 (NPL)", colourspace="XYZ").write("m.json")
    _, found = corrected(write_tiff(IMAGE), "--float")
    axes = np.eye(3, dtype="f4")[None]
    assert_allclose(by_littlecms(axes, found["InterColorProfile"]), axes, atol=1e-6)


def test_what_16_bits_cut_off_is_counted_and_the_stops_that_keep_it_are_named(
    one_shot, run
):
    path = write_tiff(IMAGE)
    linear = colour.XYZ_to_RGB(
        4 * one_shot.apply(IMAGE), "sRGB", [0.3457, 0.3585], "Bradford"
    )
    flags = ["--colourspace", "sRGB", "-o", "out.tif", "--overwrite", "--stops"]
    told = run("correct", "m.json", path, *flags, 2)
    decoded = colour.cctf_decoding(tifffile.imread("out.tif") / 65535)
    assert_allclose(decoded, linear.clip(0, 1), atol=2e-3)
    assert told["too_bright"] == pytest.approx((linear > 1).any(2).mean(), abs=2e-3)
    assert told["out_of_gamut"] == pytest.approx((linear < 0).any(2).mean(), abs=2e-3)
    assert told["suggested_stops"] == 0
    again = run("correct", "m.json", path, *flags, told["suggested_stops"])
    assert (again["too_bright"], again["suggested_stops"]) == (0, None)


def test_a_full_disk_gets_one_line_and_leaves_the_old_picture(capsys):
    resource = pytest.importorskip("resource")
    path = write_tiff(IMAGE)
    Path("out.tif").write_bytes(b"old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, limits[1]))
    try:
        status = main(["correct", "m.json", path, "-o", "out.tif", "--overwrite"])
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert status == 1
    line = capsys.readouterr().err.splitlines()[-1]
    assert "out.tif" in line
    assert "too large" in line
    assert Path("out.tif").read_bytes() == b"old"
    assert sorted(x.name for x in Path().iterdir()) == ["a.tif", "m.json", "out.tif"]


def test_opencvs_lack_of_memory_is_pythons(one_shot, monkeypatch):
    def too_much(*arguments):
        cv2.resize(np.ones((2, 2, 4)), (2**26, 2**26))

    monkeypatch.setattr(cv2, "dilate", too_much)
    with pytest.raises(MemoryError):
        cv.correct(IMAGE, one_shot)


@pytest.mark.parametrize(
    ("error", "raised"),
    [
        (rawpy.LibRawUnsufficientMemoryError(), MemoryError),
        (rawpy.LibRawMemPoolOverflowError(), MemoryError),
        (OSError((errno.ENOMEM, "Cannot allocate memory")), MemoryError),
        (OSError((errno.EIO, "Input/output error")), OSError),
    ],
)
def test_the_systems_fault_is_not_called_the_files(
    error, raised, one_shot, monkeypatch
):
    class Failing(rawpy.RawPy):
        def postprocess(self, **settings):
            raise error

    monkeypatch.setattr(rawpy, "RawPy", Failing)
    with pytest.raises(raised):
        cv.correct(write_dng("a.dng", IMAGE), one_shot)
