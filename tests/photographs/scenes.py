"""Photographs made from spectra, and their files."""

import warnings
from dataclasses import dataclass

import cv2
import numpy as np
import tifffile

import colour_vora as cv
from tests.chart_reference import CHECKER, SHOTS, WHITE, raw
from tests.noise_reference import UNSEEN
from tests.reference import bands

BLACK, WHITE_LEVEL = 512, 16383
# Colours that are not on the chart.
OTHERS = UNSEEN[:, 2:98:4]


@dataclass
class Scene:
    """A chart on a grey table; and how the camera and the light stand to it."""

    reflectances: np.ndarray
    layout: tuple = (4, 6)
    size: tuple = (480, 360)
    pitch: float = 56
    angle: float = 3
    gap: float = 0.08

    def to_picture(self, cells):
        """x and y of columns and rows of patches."""
        turn = np.exp(1j * np.radians(self.angle)) * self.pitch
        z = (cells @ [1, 1j] - complex(*self.layout[::-1]) / 2) * turn + self.centre
        return np.stack([z.real, z.imag], axis=-1)

    @property
    def centre(self):
        return complex(*self.size) / 2 - 0.5 - 0.5j

    @property
    def corners(self):
        return self.to_picture(
            np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * self.layout[::-1]
        )

    def cells(self, shift=(0, 0), scale=1, turn=0):
        """Each pixel's place on the chart, in a shot that has moved so."""
        y, x = np.indices(self.size[::-1], dtype=np.float32, sparse=True)
        cell = complex(scale * self.pitch * np.exp(1j * np.radians(turn + self.angle)))
        z = (x + 1j * y - (self.centre + complex(*shift))) / cell
        return z.real + self.layout[1] / 2, z.imag + self.layout[0] / 2

    def depth(self, **move):
        """Each pixel's patch, and how many pixels it lies inside that, or outside."""
        (u, v), (rows, columns) = self.cells(**move), self.layout
        column, row = np.floor(u).clip(0, columns - 1), np.floor(v).clip(0, rows - 1)
        off = np.maximum(np.abs(u - column - 0.5), np.abs(v - row - 0.5))
        return (row * columns + column).astype(int), (0.5 - self.gap - off) * self.pitch

    def photograph(self, filter=1, vignetting=0.0, values=None, **move):
        """Linear values, with a white at 0.8 of full scale in the bare green."""
        unit = 0.8 / raw(WHITE).max()
        values = raw(self.reflectances, [filter]) * unit if values is None else values
        white = raw(WHITE, [filter])[0][: values.shape[1]] * unit
        values, white = values.astype(np.float32), white.astype(np.float32)
        patch, depth = self.depth(**move)
        # Edges are about a pixel and a half wide, as a lens makes them.
        inside = (depth / 1.5 + 0.5).clip(0, 1)[..., None]
        table = ((-depth - 0.45 * self.pitch) / 1.5).clip(0, 1)[..., None]
        image = inside * values[patch] + (1 - inside) * white * (0.03 + 0.2 * table)
        return image * self.light(vignetting) if vignetting else image

    def light(self, vignetting):
        y, x = np.indices(self.size[::-1], dtype=np.float32, sparse=True)
        squared = np.abs(x + 1j * y - self.centre - 20) ** 2 / abs(self.centre) ** 2
        return (1 / (1 + vignetting * squared) ** 2)[..., None]

    def card(self, filter=1, vignetting=0.0):
        return 0.7 * raw(WHITE, [filter])[0] / raw(WHITE).max() * self.light(vignetting)


def collage(seed, count, slip=0):
    """
    Noisy shots of overlapping shapes in ``count`` bands, each after a slight nudge.

    In the last, the part at x 180–300 and y 130–230 has moved by ``slip`` pixels.
    """
    rng = np.random.default_rng(seed)
    filters = bands(np.linspace(440, 640, count), rng.uniform(8, 30))
    values = 0.8 * rng.choice(UNSEEN.T, 60) @ filters / filters.sum(axis=0)
    labels = np.zeros((720, 960), np.uint8)
    for label in range(1, 60):
        box = rng.random(2) * (960, 720), rng.uniform(40, 280, 2), rng.uniform(0, 180)
        if label % 2:
            cv2.ellipse(labels, box, label, -1)
        else:
            cv2.fillPoly(labels, [cv2.boxPoints(box).astype("i4")], label)
    blur, electrons = rng.uniform(1, 3), 10 ** rng.uniform(3.3, 5.5)
    shots = []
    for band in values.T.astype("f4"):
        scene = cv2.GaussianBlur(band[labels], (0, 0), blur)
        if len(shots) == count - 1:
            step = (2 * slip * np.array([0.6, 0.8])).round().astype(int)
            scene[260:460, 360:600] = np.roll(scene, step, (0, 1))[260:460, 360:600]
        nudge = cv2.getRotationMatrix2D((0, 0), rng.normal(0, 0.1), 0.5)
        nudge[:, 2] += rng.normal(0, 2, 2)
        shot = cv2.warpAffine(scene, nudge, (480, 360), borderMode=cv2.BORDER_REFLECT)
        shots.append(shot + rng.normal(size=shot.shape) * np.sqrt(shot / electrons))
    return shots


def movements(shots):
    """What ``correct`` says of movement in monochrome ``shots``."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        cv.correct(shots, _picking(len(shots), shots=len(shots)))
    return [str(each.message) for each in caught if "moved" in str(each.message)]


def write_dng(
    path, image, seed=0, electrons=60_000, pattern=((0, 1), (1, 2)), **settings
):
    """Write one colour of each pixel, with shot noise, read noise and a black level."""
    side = len(pattern)
    mosaic = np.empty(image.shape[:2], np.float32)
    for y, x in np.ndindex(side, side):
        mosaic[y::side, x::side] = image[y::side, x::side, pattern[y][x]]
    if electrons:
        noise = np.random.default_rng(seed).standard_normal(mosaic.shape, np.float32)
        mosaic += noise * np.sqrt(mosaic.clip(0) * electrons + 9) / electrons
    bayer = [(33421, "H", 2, (2, 2)), (33422, "B", 4, (0, 1, 1, 2))]
    return _write_raw(path, mosaic, 32803, bayer, **settings)


def write_linear_dng(path, image, electrons=0, whites=(WHITE_LEVEL,) * 3, **settings):
    return _write_raw(path, image, 34892, [], whites=whites, **settings)


def _write_raw(
    path,
    values,
    photometric,
    own_tags,
    model="Acme One",
    time=(1, 60),
    tags=(),
    neutral=(1, 1, 1),
    whites=(WHITE_LEVEL,),
    floats=None,
):
    """``floats`` is the black and the white level of a file that holds floats."""

    def rationals(values):
        return [n for x in values for n in (round(1e6 * x), 10**6)]

    black, count = BLACK, len(whites)
    if floats:
        black, whites = floats[0], [floats[1]] * count
    stored = black + values * (np.array(whites, np.float32) - black)
    if not floats:
        stored = stored.round().clip(0, whites).astype(np.uint16)
    all_tags = [
        (271, "s", 0, model.split()[0]),
        (272, "s", 0, model),
        (33434, "2I", 1, time),
        (50706, "B", 4, (1, 4, 0, 0)),
        (50708, "s", 0, model),
        (50714, "2I", count, rationals([black] * count)),
        (50717, "H", count, whites),
        (50721, "2i", 9, rationals([0.8, -0.2, -0.1, -0.4, 1.2, 0.2, -0.1, 0.2, 0.7])),
        (50728, "2I", 3, rationals(neutral)),
        (50778, "H", 1, 21),
        *own_tags,
        *tags,
    ]
    tifffile.imwrite(
        path,
        stored,
        photometric=photometric,
        planarconfig="contig" if count > 1 else None,
        metadata=None,
        extratags=list({tag[0]: tag for tag in all_tags}.values()),
    )
    return path


def write_tiff(image, path="a.tif", **settings):
    tifffile.imwrite(path, (image * 65535).round().astype(np.uint16), **settings)
    return path


def read(photographs, channels=3, gains=1, first=0, **settings):
    """The raw values that ``correct`` finds, from the channel ``first`` on."""
    identity = _picking(channels, max(channels // 3, 1), gains, first)
    return cv.correct(photographs, identity, register=False, **settings)[..., :channels]


def _picking(channels, shots, gains=1, first=0):
    gains = np.ones(channels) * gains
    return cv.CameraMatrix(
        gains=gains,
        matrix=np.eye(3, channels, first) / gains,
        camera="Camera",
        illuminant="D65",
        colourspace="sRGB",
        channels=tuple(map(str, range(channels))),
        delta_E=0,
        leave_one_out=None,
        method="CIE 2000",
        shots=shots,
        responses=np.ones((1, channels)) if channels <= 3 else None,
    )


CHART, ART = Scene(CHECKER), Scene(OTHERS, angle=-7)
SMALL = Scene(CHECKER, size=(168, 120), pitch=22)
MOVE = {"shift": (2.6, -1.7), "scale": 1.004, "turn": 0.15}


def write_pair(folder, name, scene, vignetting=0.0, move=None, seed=0, **settings):
    """Two shots through two filters, of which the second has moved."""
    return [
        write_dng(
            folder / f"{name}_{j}.dng",
            scene.photograph(SHOTS[j], vignetting, **(move if j and move else {})),
            seed + j,
            **settings,
        )
        for j in range(2)
    ]


def write_cards(folder, scene, vignetting):
    return [
        write_dng(folder / f"card_{j}.dng", scene.card(SHOTS[j], vignetting), 20 + j)
        for j in range(2)
    ]
