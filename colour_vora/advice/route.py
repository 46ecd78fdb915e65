"""A route and its request as data, from which the command line spells out steps."""

from dataclasses import dataclass
from enum import IntEnum, auto

from colour_vora.evaluation.noise import NoiseModel


class Kind(IntEnum):
    """What a route takes, from the easiest to get to the hardest."""

    NOTHING = auto()
    CUT_OFF = auto()
    CORRECTION = auto()
    LAMP = auto()
    STOCK_FILTER = auto()
    LAMP_SHOTS = auto()
    STOCK_SHOTS = auto()
    DESIGNED_FILTER = auto()
    DESIGNED_SHOTS = auto()


@dataclass(frozen=True)
class Route:
    """Its ``kind``; any ``catalogue``; and the ``lowest`` transmittance of a design."""

    kind: Kind
    shots: int = 1
    catalogue: str = ""
    lowest: float = 0


@dataclass(frozen=True)
class Request:
    """The arguments of ``advise``, as names and paths. An object has a placeholder."""

    cameras: tuple[str, ...]
    #: Whether these are the curves of one real camera, which give a matrix.
    has_curves: bool
    noise: NoiseModel
    method: str
    illuminants: tuple[str, ...]
    training: str
    reflectances: str | None
    observer: str | None
    lamp: str | None
    shape: tuple[float, float, float] | None
    passband: tuple[float, float] | None
    #: Words that say how to read the files, for a caller that has read them itself.
    reading: tuple[str, ...] = ()
